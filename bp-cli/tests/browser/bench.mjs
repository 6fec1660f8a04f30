// The command, a folder and a headless Chromium. `.ci/browser` sets BP and CHROMIUM.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";

export const { BP = "bp", CHROMIUM, SCREENSHOTS } = process.env;
export const folder = mkdtempSync(join(tmpdir(), "bp-reports-"));
export const browser = await chromium.launch({
  executablePath: CHROMIUM,
  chromiumSandbox: process.getuid?.() !== 0,
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** @param {string} words Separated by spaces. */
export function bp(words) {
  const run = spawnSync(BP, words.split(" "), { cwd: folder, encoding: "utf8" });
  assert.ok(run.status === 0 || run.status === 1, run.stderr);
  return run.stdout;
}

/** Saves a picture if SCREENSHOTS names a folder. @param {import("playwright-core").Page} page @param {string} name */
export async function screenshot(page, name) {
  if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, `${name}.png`), fullPage: true });
}
