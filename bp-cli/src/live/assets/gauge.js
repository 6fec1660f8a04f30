// An aneroid gauge, marked every 2 mmHg as a real one is.

const GAUGE_MMHG = 300;
/** The scale runs over this many degrees, with its gap at the bottom. */
const GAUGE_DEGREES = 320;
const GAUGE_RADIUS = 128;

/** Draws the gauge in `holder`, and gives a way to move its needle. @param {Element} holder */
function gauge(holder) {
  const degrees = (/** @type {number} */ mmhg) => (mmhg / GAUGE_MMHG - 0.5) * GAUGE_DEGREES;
  /** @param {number} mmhg @param {number} radius */
  const place = (mmhg, radius) => {
    const angle = (degrees(mmhg) * Math.PI) / 180;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)].map((value) => value.toFixed(1));
  };
  const edge = GAUGE_RADIUS + 2;
  const face = svg("svg", { viewBox: `${-edge} ${-edge} ${2 * edge} ${2 * edge}`, role: "img", "aria-label": "Gauge" });
  let marks = "";
  for (let mmhg = 0; mmhg <= GAUGE_MMHG; mmhg += 2) {
    marks += `M${place(mmhg, GAUGE_RADIUS)}L${place(mmhg, GAUGE_RADIUS - (mmhg % 10 ? 7 : 14))}`;
    if (mmhg % 20) continue;
    const [x, y] = place(mmhg, GAUGE_RADIUS - 29);
    face.append(svg("text", { x, y, "text-anchor": "middle", "dominant-baseline": "central" }, `${mmhg}`));
  }
  const needle = svg("path", { class: "needle", d: `M0 16V${8 - GAUGE_RADIUS}` });
  face.append(svg("path", { d: marks }), needle, svg("circle", { r: 5, fill: "currentColor" }));
  holder.append(face);
  return (/** @type {number | null} */ mmhg) => {
    needle.setAttribute("visibility", mmhg === null ? "hidden" : "visible");
    if (mmhg === null) return;
    const shown = Math.min(Math.max(mmhg, -10), GAUGE_MMHG + 10);
    needle.setAttribute("transform", `rotate(${degrees(shown)})`);
  };
}
