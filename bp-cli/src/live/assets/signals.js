// The plots and the results of a take, as they grow.

const STRIP_WIDTH = 860;
/** The plots show at least the first and at most the last of these many seconds. */
const SHORTEST_VIEW_S = 30;
const LONGEST_VIEW_S = 180;
/** The pump and the valves make swings that would dwarf the pulses. They are cut at this many times the tallest beat. */
const TALLEST_SWING = 1.3;

function signals() {
  /** @type {number[][]} */
  let points = [];
  /** @type {number[][]} */
  let volumes = [];
  let number = -1;
  let listed = "";
  let isDrawn = false;

  /** @param {News} news */
  function add(news) {
    if (news.take.number !== number) [number, points, volumes, isDrawn] = [news.take.number, [], [], false];
    if (!news.points.items.length && !news.take.running) return;
    const from = (news.points.items.at(-1)?.[0] ?? 0) - LONGEST_VIEW_S;
    points = points.concat(news.points.items).filter(([time]) => time >= from);
    volumes = volumes.concat(news.volumes.items).filter(([time]) => time >= from);
    isDrawn = false;
  }

  /** @param {News["take"]} take */
  function drawPlots({ beats, envelope, audio_hz }) {
    const x = [points[0]?.[0] ?? 0, Math.max(points.at(-1)?.[0] ?? 0, SHORTEST_VIEW_S)];
    const limit = TALLEST_SWING * Math.max(1, ...beats.map(([, height]) => height));
    const cuff = points.map(([time, mmhg]) => [time, mmhg]);
    const wave = points.map(([time, , mmhg]) => [time, Math.min(Math.max(mmhg, -limit), limit)]);
    /** @param {string} title @param {string} style @param {number[][]} own @param {number} height */
    const strip = (title, style, own, height) =>
      chart({ title, xLabel: "", series: [{ style, points: own }], x, width: STRIP_WIDTH, height }).figure;
    const curve = chart({
      title: "Pulse height, mmHg",
      xLabel: "cuff pressure, mmHg",
      series: [
        { name: "envelope", style: "envelope", points: envelope },
        { name: "beat", style: "beats dots", points: beats },
      ],
      x: beats.length > 1 ? undefined : [40, 200],
      width: STRIP_WIDTH,
      height: 170,
    });
    byId("strips").replaceChildren(
      strip("Cuff pressure against seconds, mmHg", "cuff", cuff, 150),
      strip("Oscillation, mmHg", "oscillation", wave, 110),
      audio_hz ? strip("Sound, % of full scale", "sound", volumes, 90) : "",
      curve.figure,
    );
  }

  /** @param {News} news */
  function draw({ take, has_recording }) {
    byId("save").hidden = !has_recording;
    // Text is rewritten only when it changes, so that it can be selected.
    const text = JSON.stringify([take.results, take.notes, take.running]);
    if (text !== listed) {
      [listed, isDrawn] = [text, false];
      const outcome = (/** @type {typeof take.results[0]} */ { headline, verdict, detail }) => {
        const badge = verdict ? html("span", `badge ${verdict}`, verdict) : "";
        return html("p", "", html("strong", "", headline), " ", badge, " ", detail);
      };
      byId("outcomes").replaceChildren(...take.results.map(outcome));
      byId("notes").replaceChildren(...take.notes.map((note) => html("li", "", note)));
    }
    if (!isDrawn && byId("strips").checkVisibility()) {
      drawPlots(take);
      isDrawn = true;
    }
  }

  return { add, draw };
}
