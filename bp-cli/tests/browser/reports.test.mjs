// Opens each kind of report in headless Chromium.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { bp, browser, folder, screenshot } from "./bench.mjs";

/** @param {string} name @param {string} command @param {(page: import("playwright-core").Page) => Promise<void>} work */
async function report(name, command, work) {
  bp(`${command} --report ${name}.html`);
  const page = await browser.newPage({ viewport: { width: 1160, height: 800 }, offline: true });
  /** @type {string[]} */
  const problems = [];
  page.on("console", (message) => problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.isNavigationRequest() || problems.push(request.url()));
  await page.goto(pathToFileURL(join(folder, `${name}.html`)).href);
  await screenshot(page, name);
  assert.deepEqual(problems, []);
  await work(page);
  assert.deepEqual(problems, []);
  await page.close();
}

bp("simulate --sound -o simulated.csv");
bp("simulate --index 1 -o other.csv");

test("a recording's layers, cursor and ratios", () =>
  report("analyze", "analyze simulated.csv --estimator all", async (page) => {
    for (const layer of ["cuff", "oscillation", "beats", "envelope", "polynomial", "sound"]) {
      const drawn = page.locator(`path.${layer}:not([d=""])`);
      await page.uncheck(`#layer-${layer}`);
      assert.equal(await drawn.count(), 0);
      await page.check(`#layer-${layer}`);
      assert.ok(await drawn.count());
    }
    const before = await page.innerHTML("#zoom");
    await page.hover("#signals svg", { position: { x: 400, y: 50 } });
    assert.notEqual(await page.innerHTML("#zoom"), before);
    assert.match(await page.innerText("#readout"), /cuff [\d.]+ mmHg/);

    await page.fill("#ratio-0", "13");
    await page.fill("#ratio-1", "11");
    const [high, low] = await page.locator("output[id$=value]").allInnerTexts();
    const flags = `--estimator fixed-ratio --set systolic-ratio=${high} --set diastolic-ratio=${low}`;
    const [, systolic, diastolic] = bp(`analyze simulated.csv ${flags}`).match(/fixed-ratio +(\d+) +(\d+)/) ?? [];
    assert.equal(await page.innerText("#ratio-reading strong"), `${systolic}/${diastolic} mmHg`);
    await page.fill("#ratio-1", "0");
    assert.match(await page.innerText("#ratio-reading"), /^No reading rejected fixed-ratio: \w/);
  }));

test("a reference, and the vertical zoom", () =>
  report("reference", "analyze simulated.csv --ref-sys 135 --ref-dia 75", async (page) => {
    const [{ systolic, diastolic }] = JSON.parse(bp("analyze simulated.csv --json")).measurements[0].readings;
    const difference = (await page.innerText("#results td:nth-child(5)")).split("/").map(Number);
    assert.ok(Math.abs(difference[0] - (systolic - 135)) < 0.6 && Math.abs(difference[1] - (diastolic - 75)) < 0.6);
    assert.match(await page.innerText("#headline"), /reference 135\/75 mmHg/);
    assert.equal(await page.locator("path.reference").count(), 4);

    const lines = ["#signals path.cuff", "#signals path.oscillation", "path.sound", "path.polynomial"];
    const height = (/** @type {SVGPathElement} */ path) => path.getBBox().height;
    const heights = () => Promise.all(lines.map((line) => page.$eval(line, height)));
    const before = await heights();
    await page.fill("#magnify", "2");
    for (const [at, now] of (await heights()).entries()) assert.ok(Math.abs(now / before[at] - 4) < 0.05);
    await page.fill("#magnify-at", "0.75");
    await screenshot(page, "zoomed");
    assert.match(await page.innerText("#signals"), /reference 135/);
    assert.doesNotMatch(await page.innerText("#signals"), /reference 75/);
  }));

test("a validation's sliders show what a run with those ratios gives", async () => {
  const rows = Array.from({ length: 12 }, (_, n) => {
    const [sys, dia] = [105 + 5 * n, 65 + 2 * n];
    bp(`simulate --index ${n} --sys ${sys} --dia ${dia} -o ${n}.csv`);
    return `${n}.csv,${n},${sys},${dia}\n`;
  });
  writeFileSync(join(folder, "index.csv"), `file,subject,sys,dia\n${rows.join("")}`);
  /** @param {import("playwright-core").Page} page */
  const shown = (page) =>
    Promise.all(["#counts", "#scatter", "#statistics", "#protocols"].map((id) => page.innerHTML(id)));
  await report("sliders", "validate index.csv", async (page) => {
    const seen = new Set([`${await shown(page)}`]);
    for (const places of [
      ["12", "10"],
      ["3", "17"],
      ["0", "0"],
    ]) {
      for (const side of [0, 1]) await page.fill(`#ratio-${side}`, places[side]);
      const [high, low] = await page.locator("output[id$=value]").allInnerTexts();
      const flags = `--estimator fixed-ratio --set systolic-ratio=${high} --set diastolic-ratio=${low}`;
      await report("ratios", `validate index.csv ${flags}`, async (run) => {
        assert.deepEqual(await shown(page), await shown(run));
      });
      seen.add(`${await shown(page)}`);
    }
    assert.equal(seen.size, 4);
  });
});

test("stepping through cycles, in a file whose name is markup", () => {
  const rows = readFileSync(join(folder, "other.csv"), "utf8").trim().split("\n").slice(1);
  const cycles = [0, 900, 1800].flatMap((start) =>
    rows.map((row) => row.replace(/^[^,]+/, (time) => (start + Number(time)).toFixed(4))),
  );
  writeFileSync(join(folder, "<i>day.csv"), ["time_s,cuff_mmhg", ...cycles].join("\n"));
  return report("day", "analyze <i>day.csv", async (page) => {
    assert.equal(await page.innerText("h1"), "<i>day.csv");
    await page.click("#next");
    await page.click("#next");
    assert.ok(await page.isDisabled("#next"));
    await page.click("#previous");
    assert.equal(await page.innerText("#cycle"), "Cycle 2 of 3");
    await page.click("#trend svg", { position: { x: 80, y: 50 } });
    assert.equal(await page.innerText("#cycle"), "Cycle 1 of 3");
  });
});

test("a comparison", () =>
  report("compare", "compare --subjects 30 --cuff-only --scenario general,child", async (page) => {
    assert.match(await page.innerText(".notice"), /not clinical accuracy/);
    assert.equal(await page.locator("#scatter svg, #by-scenario svg").count(), 6);
    for (const control of ["#estimator", "#scenario"]) {
      const before = await page.innerHTML("#scatter");
      await page.selectOption(control, { index: 1 });
      assert.notEqual(await page.innerHTML("#scatter"), before);
    }
  }));

test("a validation", () => {
  writeFileSync(
    join(folder, "pairs.csv"),
    "subject,ref_sys,ref_dia,sys,dia\na,120,80,122,79\nb,140,90,144,93\nc,110,70,113,71\n",
  );
  return report("validate", "validate --pairs pairs.csv", async (page) => {
    assert.match(await page.innerText("#scatter"), /bias 3\.0/);
    assert.match(await page.innerText("#statistics"), /ISO 81060-2 criterion 1\s+too small/);
  });
});

test("a validation of systolic pressure alone, by two observers", () => {
  writeFileSync(
    join(folder, "systolic.csv"),
    "ID,Observer 1 SBP,Observer 2 SBP,Device SBP\na,120,120,122\nb,137,143,144\nc,110,110,113\n",
  );
  return report("systolic", "validate --pairs systolic.csv", async (page) => {
    assert.equal(await page.locator("#scatter svg").count(), 2);
    assert.match(await page.innerText("#scatter"), /bias 3\.0/);
    assert.match(await page.innerText("body"), /over 4 mmHg in 1 of 3 pairs/);
    assert.doesNotMatch(await page.innerText("body"), /diastolic/i);
  });
});

test("a measurement", () =>
  report("measure", "measure --simulate", async (page) => {
    assert.match(await page.innerText("body"), /not clinical accuracy/);
    assert.match(await page.innerText("#headline"), /\d+\/\d+ mmHg/);
  }));

test("a trainee's grades", () =>
  report("grade", "grade simulated.csv --sys 120 --dia 80", async (page) => {
    assert.match(await page.innerText("#headline"), /trainee 120\/80 mmHg/);
    assert.match(await page.innerText("#plots"), /ideal 2\.5 mmHg\/s/);
    assert.match((await page.getAttribute("path.ideal", "d")) ?? "", /^M[\d. ]+L/);
    assert.match(await page.innerText("body"), /Oscillometric: \d+\/\d+ mmHg.*\s+Sound: \d+\/\d+ mmHg/);
    assert.equal((await page.getAttribute("path.marked", "d"))?.match(/M/g)?.length, 2);
  }));

test("the history of a trainee whose name is markup", () => {
  for (const sys of [150, 120, 126, 136, 131, 133]) {
    bp(`grade simulated.csv --sys ${sys} --dia 80 --trainee <i>Ann --history class.sqlite`);
  }
  return report("history", "history --history class.sqlite", async (page) => {
    assert.match(await page.innerText("#plots"), /^<i>Ann: trainee − machine/);
    assert.equal(await page.locator("i").count(), 0);
    assert.equal((await page.getAttribute("path.cuff", "d"))?.match(/M/g)?.length, 6);
  });
});
