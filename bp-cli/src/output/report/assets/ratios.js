// The two sliders for the ratios of fixed-ratio.

/** Puts them first in `#ratios`, and returns a way to ask for their cell's position. @param {Axes} ratios @param {() => void} onMove */
function ratioSliders({ axes, set }, onMove) {
  const sliders = ["Systolic", "Diastolic"].map((name, side) => {
    const value = Object.assign(html("output", "", set[side]), { id: `ratio-${side}-value` });
    const slider = Object.assign(document.createElement("input"), {
      id: `ratio-${side}`,
      type: "range",
      max: axes[side].length - 1,
      value: axes[side].indexOf(set[side]),
      oninput() {
        value.textContent = axes[side][slider.valueAsNumber];
        onMove();
      },
    });
    return { slider, label: html("label", "", `${name} ratio `, slider, " ", value) };
  });
  byId("ratios").prepend(...sliders.map((one) => one.label));
  return () => sliders[0].slider.valueAsNumber * axes[1].length + sliders[1].slider.valueAsNumber;
}
