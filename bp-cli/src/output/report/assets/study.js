// Agreement with references, for one estimator and scenario at a time.

const PRESSURES = [
  { name: "Systolic", style: "cuff" },
  { name: "Diastolic", style: "envelope" },
];

/** The choice of estimator that follows the sliders. */
const LIVE = "fixed-ratio, by the sliders";

/** The Bland-Altman plots, then error against pressure. @param {Group} group */
function scatterPlots(group) {
  const size = { width: HALF_WIDTH, height: 240 };
  /** @param {number} side @param {number} column */
  const cloud = (side, column) => [
    { style: `${PRESSURES[side].style} dots cloud`, points: group.points[side].map((at) => [at[column], at[2]]) },
  ];
  const pressures = PRESSURES.slice(0, group.limits.length);
  const limits = pressures.map(({ name }, side) => {
    const rules = group.limits[side]?.map((y, at) => ({
      y,
      label: `${["lower limit", "bias", "upper limit"][at]} ${y.toFixed(1)}`,
    }));
    return chart({
      ...size,
      title: `${name} Bland-Altman: reading − reference, mmHg`,
      xLabel: "mean of reading and reference, mmHg",
      series: cloud(side, 1),
      rules,
    });
  });
  const errors = pressures.map(({ name }, side) =>
    chart({
      ...size,
      title: `${name} error against pressure, mmHg`,
      xLabel: "reference, mmHg",
      series: cloud(side, 0),
      rules: [{ y: 0, label: "" }],
    }),
  );
  return [...limits, ...errors].map((plot) => plot.figure);
}

/** @param {Group[]} groups One estimator's. */
function scenarioPlots(groups) {
  return PRESSURES.map(({ name, style }, side) => {
    const series = groups.flatMap((group, row) => {
      const points = group.limits[side]?.map((x) => [x, row]) ?? [];
      return [
        { style, points },
        { style: `${style} dots`, points: points.slice(1, 2) },
      ];
    });
    return chart({
      title: `${name} error by scenario`,
      xLabel: "bias and 95% limits of agreement, mmHg",
      series,
      rows: groups.map((group) => group.scenario),
      rules: [{ x: 0, label: "" }],
      width: HALF_WIDTH,
      height: 50 + 20 * groups.length,
    }).figure;
  });
}

/** @param {StudyRatios} ratios @param {number} position @returns {Group} */
function groupAt({ cells, points, protocols }, position) {
  const cell = cells[position];
  return {
    ...cell,
    scenario: "",
    estimator: LIVE,
    points: cell.points.map((own) => own.map((at) => points[at])),
    protocols: protocols[cell.protocols],
  };
}

/** @param {Group[]} groups @param {StudyRatios | null} ratios */
function showStudy(groups, ratios) {
  const ratioCell =
    ratios &&
    ratioSliders(ratios, () => {
      byId("estimator").value = LIVE;
      draw();
    });
  const all = () => (ratios && ratioCell ? [...groups, groupAt(ratios, ratioCell())] : groups);
  function draw() {
    const own = all().filter((group) => group.estimator === byId("estimator").value);
    const group = own.find((one) => one.scenario === byId("scenario").value) ?? own[0];
    if (ratios) byId("ratios").classList.toggle("idle", group.estimator !== LIVE);
    byId("counts").textContent = `${group.counts}.`;
    byId("scatter").replaceChildren(...scatterPlots(group));
    byId("by-scenario").replaceChildren(...(own.length > 1 ? scenarioPlots(own) : []));
    byId("diastolic").hidden = group.limits.length < PRESSURES.length;
    byId("statistics").replaceChildren(...group.statistics.map(tableRow));
    byId("protocols").replaceChildren(...group.protocols.map((text) => html("li", "", text)));
  }
  for (const field of /** @type {const} */ (["estimator", "scenario"])) {
    for (const name of new Set(all().map((group) => group[field]))) byId(field).append(new Option(name));
    byId(field).onchange = draw;
  }
  byId("scenarios").hidden = !groups[0].scenario;
  draw();
}
