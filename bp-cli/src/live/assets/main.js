// Joins the parts, and asks for news for as long as the page is open.

/** After a request that failed, the next waits this many milliseconds. */
const RETRY_MS = 1000;
const TABS = ["bench", "trainer", "history"];

/** Whether the running take is the one that began by itself when the page opened. */
let isUnasked = false;

const ear = stethoscope();
const view = signals();
const moveNeedle = gauge(byId("gauge"));
/** Switching sound on can hold the page up for long enough to stop a take, so it comes before a start. */
const listen = () => byId("listen").checked && ear.switchOn();
const controls = [bench(listen), trainer(listen)];
const listAttempts = attempts(async (id) => {
  listen();
  await post("start", { replay: id });
  await showTab("bench");
});

/** @param {string} name */
async function showTab(name) {
  document.body.dataset.tab = name;
  for (const tab of TABS) byId(`tab-${tab}`).setAttribute("aria-pressed", `${tab === name}`);
  if (name === "trainer" && isUnasked) await post("stop");
  if (name === "history") await listAttempts();
}

/** @param {string} id @param {string | null} text */
function showNotice(id, text) {
  byId(id).hidden = !text;
  if (byId(id).textContent !== (text ?? "")) byId(id).textContent = text;
}

/** @param {News} news */
function show(news) {
  const { now, take, mmhg } = news;
  document.body.classList.toggle("has-monitor", now.is_monitor);
  byId("source").textContent = take.source || now.source;
  moveNeedle(mmhg);
  byId("mmhg").textContent = mmhg === null ? "–" : `${Math.round(mmhg)}`;
  const isOwn = !take.running || take.source === now.source;
  const phase = (isOwn && now.phase) || (take.running ? "running" : "idle");
  byId("phase").textContent = mmhg === null ? "no signal" : phase;
  showNotice("alarm", now.alarm && `Alarm: ${now.alarm}`);
  showNotice("problem", refusal || now.problem);
  for (const update of controls) update(news);
  view.draw(news);
}

async function follow() {
  let seen = { take: 0, points: 0, volumes: 0, audio: 0 };
  /** @type {News | undefined} */
  let unshown;
  let isFirst = true;
  for (;;) {
    try {
      /** @type {News} */
      const news = await request(address("news", seen));
      seen = { take: news.take.number, points: news.points.next, volumes: news.volumes.next, audio: news.audio.next };
      // A board or a file has no pump, so it can be shown without being asked for.
      const startsUnasked = isFirst && !news.now.is_monitor && !news.take.number;
      if (startsUnasked) await post("start", "watch");
      isUnasked = startsUnasked || (isUnasked && news.take.running);
      isFirst = false;
      // A hidden tab still shows its title.
      document.title = news.now.alarm ? "ALARM: take the cuff off" : "bp live";
      if (byId("listen").checked && news.take.running) ear.play(news.audio.items, news.take.audio_hz);
      view.add(news);
      // Only the latest is drawn, and a hidden tab draws none.
      if (!unshown) {
        requestAnimationFrame(() => {
          const latest = /** @type {News} */ (unshown);
          unshown = undefined;
          show(latest);
        });
      }
      unshown = news;
    } catch (error) {
      showNotice("problem", /** @type {Error} */ (error).message);
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  }
}

const stopAll = action(() => post("stop"));
byId("stop").addEventListener("click", stopAll);
addEventListener("keydown", (event) => event.key === "Escape" && stopAll(event));
addEventListener(
  "pagehide",
  action(() => post("leave")),
);
byId("listen").addEventListener("change", listen);
byId("save").setAttribute("href", address("recording.csv"));
for (const tab of TABS)
  byId(`tab-${tab}`).addEventListener(
    "click",
    action(() => showTab(tab)),
  );
follow();
