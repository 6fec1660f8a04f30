// Works the page of `bp live` in headless Chromium.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { BP, bp, browser, folder, screenshot } from "./bench.mjs";

/** @typedef {import("playwright-core").Page} Page */

/** Starts the command, and gives the first line that it prints. @param {import("node:test").TestContext} t @param {string} words */
async function beside(t, words) {
  const child = spawn(BP, words.split(" "), { cwd: folder, stdio: ["ignore", "pipe", "pipe"] });
  t.after(() => child.kill());
  const said = createInterface(child.stderr)[Symbol.asyncIterator]();
  /** @type {string[]} */
  const [first] = await once(createInterface(child.stdout), "line");
  /** The next line with that text on its standard error. @param {string} text */
  async function until(text) {
    for (let line = await said.next(); !line.done; line = await said.next()) {
      if (line.value.includes(text)) return line.value;
    }
    throw new Error(`it never said ${text}`);
  }
  return { child, first, until };
}

/** @param {import("node:test").TestContext} t @param {string} address */
async function open(t, address) {
  const page = await browser.newPage({ viewport: { width: 1240, height: 760 } });
  page.setDefaultTimeout(120_000);
  /** @type {string[]} */
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => /Content.Security/.test(message.text()) && problems.push(message.text()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(address);
  await page.locator("#source:not(:empty)").waitFor();
  return page;
}

/** Waits until the gauge is on that side of a pressure. @param {Page} page @param {1 | -1} side @param {number} mmhg */
function gaugePasses(page, side, mmhg) {
  const passed = (/** @type {number[]} */ [side, mmhg]) =>
    side * (Number(document.getElementById("mmhg")?.textContent) - mmhg) > 0;
  return page.waitForFunction(passed, [side, mmhg]);
}

test("a measurement is watched to its end", async (t) => {
  const page = await open(t, (await beside(t, "live --sys 135 --dia 85 --speed 6 --history watched.sqlite")).first);
  await page.fill("#target", "175");
  await page.click("#start");
  await page.locator("#phase", { hasText: "deflating" }).waitFor();
  const beats = async () => (await page.locator("path.beats").getAttribute("d"))?.split("M").length ?? 0;
  await gaugePasses(page, -1, 150);
  const early = await beats();
  await page.locator("#outcomes strong").waitFor();
  assert.ok((await beats()) > early + 10, "the envelope grows");
  const [systolic, diastolic] = (await page.innerText("#outcomes strong")).split("/").map(Number.parseFloat);
  assert.ok(Math.abs(systolic - 135) < 10 && Math.abs(diastolic - 85) < 10, `${systolic}/${diastolic}`);
  for (const signal of ["cuff", "oscillation", "sound", "envelope"]) {
    assert.ok(((await page.locator(`#strips path.${signal}`).getAttribute("d")) ?? "").length > 200, signal);
  }
  await page.locator("#save").waitFor();
  await screenshot(page, "live");
});

test("closing the page releases the cuff, and another site cannot start the pump", async (t) => {
  const device = await beside(t, "device --simulate --speed 3");
  const live = await beside(t, `live --port ${device.first} --history watched.sqlite`);

  // The other site is a server of this test's, and is even given the token.
  const site = createServer((_, response) => response.end("<p>Another site")).listen(0, "127.0.0.1");
  t.after(() => site.close());
  await once(site, "listening");
  const other = await browser.newPage();
  await other.goto(`http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (site.address()).port}/`);
  await other.evaluate(
    (url) => {
      const post = { method: "POST", body: '{"measure": {"job": "single"}}' };
      const headers = { "Content-Type": "application/json" };
      return Promise.allSettled([fetch(url, { ...post, headers }), fetch(url, { ...post, mode: "no-cors" })]);
    },
    live.first.replace("/?", "/start?page=other&"),
  );
  await other.close();
  const news = await (await fetch(live.first.replace("/?", "/news?"))).json();
  assert.equal(news.take.number, 0);

  const page = await open(t, live.first);
  await page.fill("#target", "220");
  await page.fill("#bleed-rate", "1.5");
  await page.click("#start");
  await page.locator("#phase", { hasText: "deflating" }).waitFor();
  await page.close({ runBeforeUnload: true });
  const mmhg = (/** @type {string} */ line) => Number(line.split(" ").at(-2));
  assert.ok(mmhg(await device.until("releasing")) > 170);
  assert.ok(mmhg(await device.until("idle")) < 5);
});

test("a trainee's attempt is graded, and found again after a restart", async (t) => {
  const command = "live --sys 128 --dia 82 --speed 4 --history class.sqlite";
  const name = "<b>Ann</b> O'Neil";
  const first = await beside(t, command);
  let page = await open(t, first.first);
  await page.evaluate(() => {
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (/** @type {number | undefined} */ when) {
      const loudest = Math.max(...(this.buffer?.getChannelData(0) ?? []), Number(document.body.dataset.loudest ?? 0));
      document.body.dataset.loudest = `${loudest}`;
      start.call(this, when);
    };
  });
  await page.click("#tab-trainer");
  await page.click("#begin");
  await page.locator("#squeeze").waitFor();
  for (let squeezes = 0; Number(await page.innerText("#mmhg")) < 160; squeezes++) {
    assert.ok(squeezes < 100, `${await page.textContent("#notes")}`);
    await page.keyboard.press("Space", { delay: 200 });
  }
  await page.fill("#valve", "0.43");
  await gaugePasses(page, -1, 90);
  assert.equal(await page.isVisible("#signals"), false);
  await page.check("#show-signals");
  await page.locator("#strips path.sound").waitFor();
  await screenshot(page, "trainer-during");
  await gaugePasses(page, -1, 55);
  await page.click("#open-valve");
  await page.fill("#trainee", name);
  await page.fill("#systolic", "128");
  await page.fill("#diastolic", "66");
  await page.locator("#grade:enabled").waitFor();
  assert.equal(await page.isVisible("#outcomes"), false, "the machine's reading is hidden until then");
  assert.ok(Number(await page.getAttribute("body", "data-loudest")) > 0.01, "the sounds were played");
  await page.click("#grade");
  await page.locator("#marks .badge").first().waitFor();
  assert.match(await page.innerText("#marks"), /Diastolic: yours 66, .* poor.*true pressure/s);
  await page.frameLocator("#report").locator("path.ideal").first().waitFor();
  assert.match(await page.frameLocator("#report").locator("body").innerText(), /Oscillometric: \d.*Sound: \d/s);
  assert.equal(await page.isVisible("#problem"), false);
  await screenshot(page, "trainer");

  first.child.kill("SIGKILL");
  await page.locator("#problem", { hasText: "does not answer" }).waitFor();
  page = await open(t, (await beside(t, command)).first);
  await page.click("#tab-history");
  await page.locator("#entries tr").waitFor();
  assert.equal(await page.innerText("#entries td:nth-child(2)"), name);
  assert.equal(await page.locator("#progress figure").count(), 2);
  assert.equal(JSON.parse(bp("history --history class.sqlite --json")).entries[0].trainee, name);
  await screenshot(page, "history");

  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#export")]);
  await download.saveAs(join(folder, "exported.json"));
  await page.getByRole("button", { name: "Delete" }).click();
  await page.getByRole("button", { name: "Delete for good" }).click();
  await page.locator("#history-note", { hasText: "Kept: none" }).waitFor();
  await page.setInputFiles("#import", join(folder, "exported.json"));
  await page.getByRole("button", { name: "Report" }).click();
  assert.match(await page.frameLocator("#report").locator("h1").innerText(), /<b>Ann<\/b>/);
  await page.getByRole("button", { name: "Replay" }).click();
  await gaugePasses(page, 1, 100);
});
