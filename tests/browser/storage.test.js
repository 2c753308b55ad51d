// Saved work: what two tabs do to each other's, and what the page says when the browser may clear it, or has.

import assert from "node:assert/strict";
import test from "node:test";
import { traceCsv } from "../support/api.js";
import { button, download, enter, fit, give, hashMatches, previewed, ready, settle, useSite } from "../support/site.js";

const site = useSite();
const QUICK = "#v=1&view=fit&preset=M1&form=1&starts=10&calm_for=0";

/** A second tab at the address of `page`. One that `isDeaf` gets no word of what other tabs do. */
async function secondTab(page, isDeaf = false) {
  const other = await page.context().newPage();
  if (isDeaf) await other.addInitScript(() => delete globalThis.BroadcastChannel);
  await other.goto(page.url());
  await other.waitForSelector("#answer:visible");
  return other;
}

async function fitted(t) {
  const page = await site.open(t, QUICK);
  await fit(page);
  await hashMatches(page, /fitted=1/);
  return page;
}

const name = (page, text) => enter(page, page.getByLabel("Name of this fit"), text);

async function inFront(page, work) {
  await page.bringToFront();
  await work();
}

test("a name from one tab and a posterior from another are both kept, in either order", async (t) => {
  for (const isNamedFirst of [true, false]) {
    const page = await fitted(t);
    const other = await secondTab(page, true);
    const steps = [() => inFront(page, () => name(page, "run 7")), () => inFront(other, () => fit(other, "Sample the posterior"))];
    for (const step of isNamedFirst ? steps : steps.toReversed()) await step();
    const third = await secondTab(page);
    await third.waitForSelector("#posterior-summary:has-text('Converged')");
    assert.equal(await third.inputValue("#fit-name"), "run 7");
  }
});

test("open tabs see each other's fits, names, posteriors and removals", async (t) => {
  const page = await fitted(t);
  const other = await secondTab(page);
  await name(other, "run 7");
  await fit(other, "Sample the posterior");
  await other.locator("[name=form]").selectOption("2");
  await fit(other);

  await page.bringToFront();
  await page.waitForSelector("#kept-list tr:nth-child(2)");
  await page.waitForSelector("#posterior-summary:has-text('Converged')");
  assert.equal(await page.inputValue("#fit-name"), "run 7");
  await button(page, "Show Fit 2").click();
  await page.waitForSelector("#estimates:has-text('data')");
  await button(page, "Remove run 7").click();

  await other.bringToFront();
  await other.waitForSelector("#kept-list tr:nth-child(2)", { state: "detached" });
  assert.doesNotMatch(await other.textContent("#kept-list"), /run 7/);
});

test("persistent storage is asked for once, when work is first saved, and a refusal offers the project file", async (t) => {
  for (const isGranted of [true, false]) {
    const page = await site.blank(t);
    await page.addInitScript((isGranted) => {
      globalThis.asked = 0;
      navigator.storage.persist = async () => (globalThis.asked++, isGranted);
    }, isGranted);
    await page.goto(site.url + QUICK);
    await ready(page);
    await settle(page);
    assert.equal(await page.evaluate(() => globalThis.asked), 0);
    await fit(page);
    await name(page, "mine");
    await page.waitForSelector(`html[data-storage=${isGranted ? "persistent" : "evictable"}]`);
    assert.deepEqual([await page.evaluate(() => globalThis.asked), await page.isVisible("#answer .evictable")], [1, !isGranted]);
    if (isGranted) continue;
    const { fits } = JSON.parse((await download(page, button(page, "Save a project file"))).bytes);
    assert.equal(fits[0].name, "mine");
  }
});

test("large data say that they may be cleared, and once they are, nobody else is blamed", async (t) => {
  const page = await site.open(t, "#v=1&view=fit");
  await give(page, ["trace.csv", traceCsv(1000)]);
  await previewed(page);
  await button(page, "Replace the data").click();
  await hashMatches(page, /data=stored:/);
  await page.waitForSelector("#data-evictable:visible");

  await page.evaluate(() => new Promise((resolve) => (indexedDB.deleteDatabase("terrace-lab").onsuccess = resolve)));
  await page.reload();
  await page.waitForSelector("#notices:has-text('this one has cleared them')");
  assert.doesNotMatch(await page.textContent("#notices"), /sender/);
});
