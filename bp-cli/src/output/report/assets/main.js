// Draws whatever the page holds.

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
for (const plot of data.plots) {
  const { figure } = chart({ ...plot, width: FULL_WIDTH, height: 240 });
  byId("plots").append(html("section", "", figure));
}
if (data.cycles.length) showRecording(data.cycles);
if (data.groups.length) showStudy(data.groups, data.ratios);
