// The cycles of a recording. Readings are looked up, never computed or rounded.

/** The length of the zoomed strip, in seconds. */
const ZOOM_S = 6;
const LAYERS = ["cuff", "oscillation", "beats", "envelope", "polynomial", "sound"];

/** Points of time and mmHg. @param {number[]} steps @param {number[]} span */
function signal(steps, [from, to]) {
  let sum = 0;
  return steps.map((step, at) => {
    sum += step;
    return [from + ((to - from) * at) / Math.max(steps.length - 1, 1), sum / 100];
  });
}

/** The position of the point nearest to `x`, or -1. @param {[number, ...unknown[]][] | number[][]} points @param {number} x */
function nearest(points, x) {
  let best = points.length - 1;
  for (let at = 0; at < points.length; at++) {
    if (Math.abs(points[at][0] - x) < Math.abs(points[best][0] - x)) best = at;
  }
  return best;
}

/** @param {string} verdict */
function badge(verdict) {
  return html("span", `badge ${verdict}`, verdict);
}

/** @param {string} name @param {Pressures} mmhg @param {string[]} judgement */
function reading(name, mmhg, [verdict, reasons]) {
  const figures = mmhg ? `${mmhg[0]}/${mmhg[1]} mmHg` : "No reading";
  return [html("strong", "", figures), " ", badge(verdict), " ", reasons ? `${name}: ${reasons}` : name];
}

/** @param {Cycle[]} cycles */
function showRecording(cycles) {
  let index = 0;
  /** @type {number[][]} */
  let cuff = [];
  /** @type {number[][]} */
  let wave = [];
  /** @type {ReturnType<typeof chart>[]} */
  let strips = [];
  const on = (/** @type {string} */ layer) => byId(`layer-${layer}`).checked;
  const ratioCell = ratioSliders(cycles[0].ratios, drawRatios);
  /** The slider counts doublings. */
  const magnify = () => ({ by: 2 ** byId("magnify").valueAsNumber, at: byId("magnify-at").valueAsNumber });

  /** The reference's two lines, if there is one. @param {"x" | "y"} axis @param {(name: string, mmhg: number) => string} label */
  function referenceRules(axis, label) {
    const { name = "", mmhg = [] } = cycles[index].reference ?? {};
    return mmhg.map((own) => ({ [axis]: own, style: "reference", label: label(name, own) }));
  }

  /** Accepted and rejected beats. @param {(beat: Cycle["beats"][0]) => number[]} place @returns {Series[]} */
  function beats(place) {
    const shown = on("beats") ? cycles[index].beats : [];
    return [
      { name: "beat", style: "beats dots", points: shown.filter((beat) => beat[3] === "accepted").map(place) },
      { name: "rejected", style: "crosses", points: shown.filter((beat) => beat[3] !== "accepted").map(place) },
    ];
  }

  function oscillation() {
    const line = { style: "oscillation", points: on("oscillation") ? wave : [] };
    return [line, ...beats(([time]) => [time, wave[nearest(wave, time)]?.[1] ?? 0])];
  }

  /** @param {number} wanted */
  function moveCursor(wanted) {
    if (!cuff.length) return;
    const cycle = cycles[index];
    const at = nearest(cuff, wanted);
    const [time, mmhg] = cuff[at];
    byId("cursor").value = `${time}`;
    const parts = [
      `${time.toFixed(2)} s`,
      `cuff ${mmhg.toFixed(2)} mmHg`,
      `oscillation ${wave[at][1].toFixed(2)} mmHg`,
    ];
    const beat = cycle.beats[nearest(cycle.beats, time)];
    if (beat && Math.abs(beat[0] - time) < 0.5) parts.push(`${beat[3]} beat of ${beat[2].toFixed(2)} mmHg`);
    const frame = cycle.sound[nearest(cycle.sound, time)];
    if (frame && Math.abs(frame[0] - time) < 0.5) parts.push(`sound ${frame[1]}%`);
    byId("readout").textContent = parts.join(" · ");
    const x = [time - ZOOM_S / 2, time + ZOOM_S / 2];
    const zoom = chart({
      title: "Around the cursor, mmHg",
      xLabel: "seconds into the cycle",
      series: oscillation(),
      x,
      magnify: magnify(),
      width: HALF_WIDTH,
      height: 190,
    });
    byId("zoom").replaceChildren(zoom.figure);
    for (const strip of [...strips, zoom]) strip.mark(time);
  }

  function drawRatios() {
    const { ratios, envelope, polynomial } = cycles[index];
    const [mmhg, judgement] = ratios.cells[ratioCell()];
    byId("ratio-reading").replaceChildren(...reading("fixed-ratio", mmhg, ratios.judgements[judgement]));
    const lines = [
      { name: "smoothed", style: "envelope", points: on("envelope") ? envelope : [] },
      { name: "polynomial", style: "polynomial", points: on("polynomial") ? polynomial : [] },
    ];
    const series = [...lines, ...beats((beat) => [beat[1], beat[2]])];
    const own = mmhg?.map((x, at) => ({ x, label: ["sys", "dia", "mean"][at] })) ?? [];
    const pressures = series.flatMap((one) => one.points.map((at) => at[0]));
    const plot = chart({
      title: "Pulse height, mmHg",
      xLabel: "cuff pressure, mmHg",
      series,
      x: extent(pressures.concat(cycles[index].reference?.mmhg ?? [])),
      rules: [...own, ...referenceRules("x", (name) => name)],
      magnify: magnify(),
      width: HALF_WIDTH,
      height: 190,
    });
    byId("envelope").replaceChildren(plot.figure);
  }

  function drawLayers() {
    const { span, sound, results } = cycles[index];
    const shared = {
      xLabel: "",
      x: span[1] > span[0] ? span : undefined,
      width: FULL_WIDTH,
      height: 130,
      magnify: magnify(),
      onPoint: moveCursor,
    };
    const own = results[0].mmhg?.slice(0, 2).map((y, at) => ({ y, label: `${["systolic", "diastolic"][at]} ${y}` }));
    const rules = [...(own ?? []), ...referenceRules("y", (name, mmhg) => `${name} ${mmhg}`)];
    byId("magnify-at").disabled = magnify().by === 1;
    strips = [];
    if (on("cuff"))
      strips.push(chart({ ...shared, title: "Cuff pressure, mmHg", series: [{ style: "cuff", points: cuff }], rules }));
    if (on("oscillation") || on("beats")) {
      // The release of the cuff swings a hundred times as far as a pulse, and would flatten them all.
      const limit = 1.5 * Math.max(0.2, ...cycles[index].beats.map((beat) => beat[2]));
      const series = oscillation().map((one) => ({
        ...one,
        points: one.points.map(([x, y]) => [x, Math.max(-limit, Math.min(limit, y))]),
      }));
      strips.push(chart({ ...shared, title: "Oscillation, mmHg, cut off beyond the pulses", series }));
    }
    if (on("sound") && sound.length) {
      strips.push(
        chart({ ...shared, height: 90, title: "Sound, % of full scale", series: [{ style: "sound", points: sound }] }),
      );
    }
    byId("signals").replaceChildren(...strips.map((strip) => strip.figure));
    moveCursor(byId("cursor").valueAsNumber);
    drawRatios();
  }

  function drawTrend() {
    const [unit, seconds] = cycles[cycles.length - 1].start > 7200 ? ["hours", 3600] : ["minutes", 60];
    const times = cycles.map((cycle) => [cycle.start / seconds]);
    /** @param {(cycle: Cycle) => number | null | undefined} value */
    const points = (value) => cycles.flatMap((cycle, at) => [value(cycle) ?? []].flat().map((y) => [times[at][0], y]));
    const trend = chart({
      title: `Trend by ${cycles[0].results[0].name}: click a cycle`,
      xLabel: `${unit} into the recording`,
      series: [
        { name: "systolic", style: "cuff dots", points: points((cycle) => cycle.results[0].mmhg?.[0]) },
        { name: "diastolic", style: "envelope dots", points: points((cycle) => cycle.results[0].mmhg?.[1]) },
        { name: "pulse", style: "sound dots", points: points((cycle) => cycle.pulse) },
        { name: "no reading", style: "crosses", points: points((cycle) => (cycle.results[0].mmhg ? null : 0)) },
      ],
      width: FULL_WIDTH,
      height: 150,
      onPick: (x) => show(nearest(times, x)),
    });
    trend.mark(times[index][0]);
    byId("trend").replaceChildren(trend.figure);
  }

  /** @param {number} chosen */
  function show(chosen) {
    index = chosen;
    const cycle = cycles[index];
    cuff = signal(cycle.cuff, cycle.span);
    wave = signal(cycle.oscillation, cycle.span);
    byId("cycle").textContent = `Cycle ${index + 1} of ${cycles.length}`;
    byId("previous").disabled = index === 0;
    byId("next").disabled = index === cycles.length - 1;
    const [first] = cycle.results;
    byId("headline").replaceChildren(...reading(first.name, first.mmhg, first.judgement));
    const { reference } = cycle;
    if (reference)
      byId("headline").append(html("span", "reference", `${reference.name} ${reference.mmhg.join("/")} mmHg`));
    byId("summary").textContent = cycle.summary;
    const rows = cycle.results.map(({ name, mmhg, band, difference, judgement }) => {
      const figures = mmhg?.map(String) ?? ["–", "–", "–"];
      if (reference) figures.push(difference ?? "–");
      return tableRow([name, ...figures, band ?? "", badge(judgement[0]), judgement[1]]);
    });
    byId("results").replaceChildren(...rows);
    const [min, max] = cycle.span;
    Object.assign(byId("cursor"), { min, max, value: cycle.beats[cycle.beats.length >> 1]?.[0] ?? min });
    if (cycles.length > 1) drawTrend();
    drawLayers();
  }

  for (const layer of LAYERS) {
    const disabled = (layer === "sound" || layer === "polynomial") && !cycles.some((cycle) => cycle[layer].length);
    const box = Object.assign(html("input", ""), {
      id: `layer-${layer}`,
      type: "checkbox",
      checked: !disabled,
      disabled,
      onchange: drawLayers,
    });
    byId("layers").append(html("label", "", box, ` ${layer}`));
  }
  byId("magnify").oninput = drawLayers;
  byId("magnify-at").oninput = drawLayers;
  byId("steps").hidden = cycles.length === 1;
  byId("previous").onclick = () => show(index - 1);
  byId("next").onclick = () => show(index + 1);
  byId("cursor").oninput = () => moveCursor(byId("cursor").valueAsNumber);
  show(0);
}
