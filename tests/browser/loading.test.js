// What is loaded when, and what happens if it does not come.

import assert from "node:assert/strict";
import test from "node:test";
import { gzipSync } from "node:zlib";
import { dataPath } from "../support/api.js";
import { measured } from "../support/scans.js";
import { blankPlots, button, canvas, enter, field, fit, give, previewed, ready, settle, useSite } from "../support/site.js";

const site = useSite();

/** A page, with the names of the wasm files that it has asked for, and its replies. */
async function watched(t, fragment) {
  const [page, wasm, replies] = [await site.blank(t), new Set(), []];
  page.on("request", (request) => request.url().endsWith(".wasm") && wasm.add(request.url().match(/([\w-]+?)(_bg)?\.wasm/)[1]));
  page.on("response", (response) => replies.push(response));
  await page.goto(site.url + fragment);
  await ready(page);
  await settle(page);
  return { page, replies, asked: () => [...wasm].sort() };
}

const view = (page, name) => page.click(`#views [data-value=${name}]`);

test("Explore and an embed load one wasm, and stay light while they are used", async (t) => {
  for (const fragment of ["", "#embed=1", "#embed=1&view=fit&show=steady"]) {
    const { page, replies, asked } = await watched(t, fragment);
    if (!fragment.includes("fit")) await enter(page, "G", "0.02");
    assert.deepEqual([asked(), await blankPlots(page)], [["page"], []], fragment);
    const sizes = await Promise.all(replies.map(async (reply) => gzipSync(await reply.body()).length));
    assert.ok(sizes.reduce((sum, size) => sum + size) < 390_000, String(sizes));
  }
  // The plots of transitions come with the other views, and need neither the fitter nor a worker.
  const { page, asked } = await watched(t, "#embed=1&view=fit");
  await page.waitForSelector("[data-plot=transition-2] canvas");
  assert.deepEqual([asked(), await blankPlots(page)], [["common", "fit-more", "more", "more-scan", "page"], []]);
});

test("each part comes when it is needed, from the page's own folder", async (t) => {
  const { page, replies, asked } = await watched(t, "");
  await button(page, "Share").click();
  await page.waitForSelector("#share[open]");
  assert.deepEqual(asked(), ["common", "fit-more", "more", "more-scan", "page"]);
  await page.keyboard.press("Escape");
  await view(page, "fit");
  await fit(page);
  assert.deepEqual(asked(), ["common", "compute-worker", "fit", "fit-more", "fit-scan", "more", "more-scan", "page"]);
  await give(page, dataPath("gan/steady.csv"));
  await previewed(page);
  const folders = replies.filter((reply) => /\.wasm$|-worker/.test(reply.url())).map((reply) => new URL(".", reply.url()).href);
  assert.equal(new Set(folders).size, 1);
  assert.match(folders[0], /code-[0-9a-f]{16}/);
});

test("Scan comes with its own markup and styles, and its worker with the first scan", async (t) => {
  const { page, replies, asked } = await watched(t, "");
  const files = () => replies.map((reply) => reply.url().split("/").pop()).filter((name) => name.startsWith("scan")).sort();
  assert.deepEqual([files(), await page.locator("#scan").count()], [[], 0]);
  await view(page, "scan");
  await measured(page);
  assert.deepEqual(files(), ["scan.css", "scan.html", "scan.wasm"]);
  await button(page, "Try a synthetic example").click();
  await measured(page);
  assert.deepEqual([asked(), await blankPlots(page)], [["common", "fit-scan", "more-scan", "page", "scan", "scan-worker"], []]);
});

test("a view, a file and a plot work as the first thing that needs a part", async (t) => {
  for (const name of ["fit", "train", "kinks", "learn"]) {
    const page = await site.open(t, `#view=${name}`);
    assert.ok(await page.isVisible(`#${name} canvas >> nth=0`), name);
  }
  const page = await site.open(t);
  await give(page, dataPath("gan/steady.csv"));
  await page.waitForSelector("#imports[aria-busy=false] table");
  const figure = await site.open(t, "#embed=1&show=steady,edge,ripples");
  assert.equal(await figure.locator("canvas:visible").count(), 3);
  assert.deepEqual(await blankPlots(figure), []);
});

test("the page stays in use while a part is slow, and follows the last thing that was asked", async (t) => {
  const page = await site.open(t);
  let release;
  const held = new Promise((done) => (release = done));
  await page.route("**/fit.wasm", (route) => held.then(() => route.continue()));
  await view(page, "fit");
  await page.waitForSelector("#loading");
  assert.ok(await canvas(page, "crystal").isVisible());
  await view(page, "explore");
  await field(page, "G").fill("0.02");
  await field(page, "G").press("Enter");
  release();
  await settle(page);
  assert.equal(await page.getAttribute("html", "data-view"), "explore");
  await page.waitForURL(/G=0\.02/);
});

test("a part that does not come is named with what to do, and is tried again", async (t) => {
  for (const [status, advice] of [[503, /Check the connection/], [404, /updated: reload/]]) {
    const page = await site.open(t, "#G=0.02");
    await page.route("**/fit.wasm", (route) => route.fulfill({ status }), { times: 1 });
    await view(page, "fit");
    assert.match(await page.locator("#notices li").textContent(), advice);
    await view(page, "fit");
    await page.waitForSelector("#fit-start");
    assert.match(page.url(), /G=0\.02/);
    assert.equal(await page.locator("#notices li").count(), 0);
  }
});

test("without the compute worker a fit says why, and the rest works", async (t) => {
  // To a browser without SIMD, the compute worker is a module that does not compile.
  for (const [reply, cause] of [[{ body: "\0asm" }, /needs WebAssembly SIMD/], [{ status: 503 }, /503.*Check the connection/]]) {
    const page = await site.blank(t);
    await page.route("**/compute-worker_bg.wasm", (route) => route.fulfill(reply));
    await page.goto(`${site.url}#view=fit`);
    await fit(page);
    assert.match(await page.textContent("#fit-status"), cause);
    assert.deepEqual(await blankPlots(page), []);
    await page.unrouteAll();
    await fit(page);
    assert.ok(await page.isVisible("#answer"));
  }
});
