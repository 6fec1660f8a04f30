// The controls of a monitor, a board or a file.

/** A duty of 1, as the protocol counts it. */
const FULL_DUTY = 65535;
/** A leak test without a target is made at this many mmHg. */
const LEAK_TEST_MMHG = 140;

/** @param {() => void} beforeStart */
function bench(beforeStart) {
  let isMonitor = false;
  let isManual = false;
  const given = (/** @type {string} */ id) => (byId(id).value ? byId(id).valueAsNumber : null);

  function activity() {
    if (!isMonitor) return "watch";
    const [mode, target] = [byId("mode").value, given("target")];
    /** @type {Record<string, unknown>} */
    const numbers = {
      interval: { period_s: 120 },
      continuous: { length_s: 300 },
      "leak-test": { pressure: target ?? LEAK_TEST_MMHG, hold_s: 30 },
    };
    const job = numbers[mode] ? { [mode]: numbers[mode] } : mode;
    return { measure: { job, target: target && { fixed: target }, bleed_rate: given("bleed-rate") } };
  }

  function drive() {
    const duty = (/** @type {string} */ id) => Math.round(FULL_DUTY * byId(id).valueAsNumber);
    const demand = { pump: duty("drive-pump"), bleed: duty("drive-bleed"), dump: byId("drive-dump").checked };
    return sendGesture({ drive: demand });
  }

  async function start() {
    beforeStart();
    await post("start", activity());
    isManual = isMonitor && byId("mode").value === "manual";
  }

  byId("bench").addEventListener("submit", action(start));
  byId("by-hand").addEventListener("input", action(drive));

  return (/** @type {News} */ { now, take, is_mine }) => {
    isMonitor = now.is_monitor;
    byId("start").disabled = take.running;
    const isDriven = isManual && is_mine && take.running && now.phase === "holding";
    byId("by-hand").hidden = !isDriven;
    if (isDriven) return;
    // Every change sends all three, so none may be left at a value that the monitor does not have.
    byId("drive-pump").value = byId("drive-bleed").value = "0";
    byId("drive-dump").checked = false;
  };
}
