// The page as `cargo xtask serve` gives it: built by Trunk alone, and reloaded after an edit.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import test from "node:test";
import { blankPlots, button, fit, launch, previewed, ready, settle } from "../support/site.js";

/** Starts the server on a free port, and gives its address once it has announced that. */
async function serve(t) {
  assert.ok(process.env.XTASK, "run this with cargo xtask test");
  const server = spawn(process.env.XTASK, ["serve", "0"], { stdio: ["ignore", "pipe", "pipe"] });
  // On Windows, Trunk is a child of xtask and does not stop with it.
  t.after(() => (process.platform === "win32" ? spawnSync("taskkill", ["/pid", String(server.pid), "/t", "/f"]) : server.kill()));
  let log = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => (log += text));
  return new Promise((resolve, reject) => {
    createInterface(server.stdout).on("line", (line) => line.startsWith("Terrace Lab is at") && resolve(line.match(/http\S+/)[0]));
    server.on("exit", () => reject(new Error(`the server stopped:\n${log}`)));
  });
}

test("the development page shows every view, fits, reads a workbook, measures a scan and reloads after an edit", { timeout: 900_000 }, async (t) => {
  const [url, browser, faults] = [await serve(t), await launch(), []];
  t.after(() => browser.close());
  const page = await browser.newPage({ reducedMotion: "reduce" });
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("response", (response) => response.status() < 400 || faults.push(`${response.status()} for ${response.url()}`));
  await page.goto(url);
  await ready(page);
  for (const view of ["explore", "train", "kinks", "learn", "fit"]) {
    await page.click(`#views [data-value=${view}]`);
    await settle(page);
    await page.waitForSelector(`#${view} canvas`);
    assert.deepEqual(await blankPlots(page), [], view);
  }
  await fit(page);
  assert.equal(await page.textContent("#chi2"), "χ² = 21.74");
  await page.click("[data-action=example]");
  await page.waitForSelector("#imports:has-text('72 rows')");
  await previewed(page);
  await page.click("#views [data-value=scan]");
  await button(page, "Try a synthetic example").click();
  await page.waitForSelector("#scan-verdict:text('The terraces alternate.')");
  await button(page, "Share").click();
  await page.waitForSelector("#share[open]");
  assert.equal(await page.getByText("Save the offline page").count(), 0, "only a release has that file");

  const styles = new URL("../../www/css/base.css", import.meta.url);
  const reloaded = page.waitForEvent("load");
  // The same bytes, written in place, since other tests may be reading the file.
  writeFileSync(styles, readFileSync(styles), { flag: "r+" });
  await reloaded;
  await ready(page);
  assert.deepEqual(faults, []);
});
