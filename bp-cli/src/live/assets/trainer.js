// A trainee's attempt: the bulb and the valve, then the reading and its grades.

/** One press of an arrow key turns the valve by this much of its travel. */
const VALVE_STEP = 0.01;
/** Outside these mmHg the machine may correct an empty cuff's zero, and would then disagree with the gauge. */
const LOWEST_REST = -3;
const HIGHEST_REST = 10;

/** A grade as a coloured word. @param {string | null | undefined} grade */
function gradeBadge(grade) {
  return grade ? html("span", `badge ${grade}`, grade === "ok" ? "OK" : grade) : "not graded";
}

/** Shows the report of the attempt with that number, or none. @param {number} [id] */
function showReport(id) {
  byId("report").hidden = id === undefined;
  if (id !== undefined) byId("report").src = address(`history/${id}/report`);
}

/** @param {() => void} beforeStart */
function trainer(beforeStart) {
  /** @type {News | undefined} */
  let latest;
  let hasBulb = false;
  /** The numbers of the last take that was begun here, and of the last that was graded. */
  let attempt = -1;
  let graded = -1;

  async function begin() {
    byId("listen").checked = true;
    beforeStart();
    hasBulb = byId("arm").value === "bulb";
    const real = latest?.now.is_monitor ? { measure: { job: "manometer" } } : "watch";
    const rest = Math.round(latest?.mmhg ?? 0);
    if (!hasBulb && latest?.now.is_port && (rest < LOWEST_REST || rest > HIGHEST_REST)) {
      throw new Error(`The gauge reads ${rest} mmHg. Empty the cuff, or correct the sensor with --zero.`);
    }
    attempt = await post("start", hasBulb ? "bulb" : real);
    byId("valve").value = "0";
    byId("systolic").value = byId("diastolic").value = "";
  }

  /** @param {number} turn From 0 for shut to 1 for wide open. */
  function turnValve(turn) {
    byId("valve").valueAsNumber = turn;
    return sendGesture({ valve: byId("valve").valueAsNumber });
  }

  async function grade() {
    const { number = 0, truth = null } = latest?.take ?? {};
    /** @type {Entry} */
    const entry = await post("grade", {
      take: number,
      trainee: byId("trainee").value,
      subject: byId("subject").value.trim() || null,
      systolic: byId("systolic").valueAsNumber,
      diastolic: byId("diastolic").valueAsNumber,
    });
    graded = number;
    const mark = (/** @type {string} */ name, /** @type {Mark} */ { trainee, machine, grade }) =>
      html("span", "", `${name}: yours ${trainee}, the machine's ${machine ?? "none"} `, gradeBadge(grade));
    const marks = [mark("Systolic", entry.systolic), mark("Diastolic", entry.diastolic)];
    const speed = html("span", "", "Deflation ", gradeBadge(entry.deflation?.grade));
    const known = truth ? html("p", "small", `The simulated subject's true pressure: ${truth}`) : "";
    byId("marks").replaceChildren(html("div", "controls", ...marks, speed), known);
    showReport(entry.id);
  }

  byId("trainer").addEventListener("submit", action(begin));
  byId("entry").addEventListener("submit", action(grade));
  const squeeze = action(() => sendGesture("squeeze"));
  const turnBy = (/** @type {number} */ step) => action(() => turnValve(byId("valve").valueAsNumber + step));
  byId("squeeze").addEventListener("click", squeeze);
  byId("valve").addEventListener("input", turnBy(0));
  byId("open-valve").addEventListener("click", turnBy(1));
  /** @type {Record<string, (event: Event) => unknown>} */
  const keys = { " ": squeeze, ArrowLeft: turnBy(-VALVE_STEP), ArrowRight: turnBy(VALVE_STEP) };
  addEventListener("keydown", (event) => {
    const isTyping =
      event.target instanceof HTMLInputElement && event.target.form === document.forms.namedItem("entry");
    if (!keys[event.key] || isTyping || !byId("bulb").checkVisibility()) return;
    event.preventDefault();
    keys[event.key](event);
  });

  return (/** @type {News} */ news) => {
    const { now, take, is_mine } = news;
    if (latest && take.number !== latest.take.number) {
      byId("marks").replaceChildren();
      showReport();
    }
    latest = news;
    byId("arm-source").textContent = `From ${now.source}`;
    // Nothing works the bulb of a simulated monitor.
    byId("arm-source").disabled = now.is_monitor && !now.is_port;
    byId("begin").disabled = take.running;
    byId("bulb").hidden = !(hasBulb && is_mine && take.running && take.source !== now.source);
    byId("grade").disabled = take.running || !take.gradable;
    // The machine's reading is no secret once the trainee's is in, or if there is nothing to grade.
    const isOver = !take.running && !take.gradable && take.number > 0;
    document.body.classList.toggle("hides-signals", !byId("show-signals").checked && !isOver);
    document.body.classList.toggle("hides-reading", !isOver && attempt === take.number);
    document.body.classList.toggle("shows-report", graded === take.number);
  };
}
