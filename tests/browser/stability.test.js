// The verdict and the map of Train on meandering, and the capillary length.

import assert from "node:assert/strict";
import test from "node:test";
import { button, description, enter, exported, field, hashMatches, settle, unfold, useSite } from "../support/site.js";

const site = useSite();

async function finished(page) {
  await settle(page);
  await page.waitForSelector("#train:not([data-running])");
  await settle(page);
}

async function open(t, keys) {
  const page = await site.open(t, `#v=1&view=train&steps=8&${keys}`);
  await finished(page);
  return page;
}

/** The words of the map's description for the range that holds a growth rate. */
async function mapAt(page, rate) {
  const text = (await description(page, "map")).normalize("NFKC").replaceAll("−", "-").replaceAll("×10", "e");
  const ranges = text.matchAll(/(?:steps|;) ([a-z ]+?) from G = (\S+) to (\S+) ML/g);
  return [...ranges].find(([, , from, to]) => Number(from) <= rate && rate <= Number(to))?.[1];
}

test("the verdict and the map ask for the exact model together, and say where the steps meander", async (t) => {
  const page = await open(t, "preset=SM1&G=4&miscut=0.25");
  assert.equal(await page.textContent("#train-answer"), "The exact model is needed here.");
  assert.equal(await mapAt(page, 4), "need the exact model");
  await page.click("#train-exact");
  await enter(page, "G", "1");
  await enter(page, "w", "57.3");
  await finished(page);
  assert.equal(await page.textContent("#train-answer"), "The steps meander.");
  assert.match(await page.textContent("#train-detail"), /wavelength of 106 nm grows, with an e-folding time of 1\.8 s/);
  assert.deepEqual([await mapAt(page, 1), await mapAt(page, -0.01)], ["meander", "bunch"]);
  assert.match(await page.textContent("#train-dependence"), /an assumed capillary length Γ of 1\.00 nm\. Ten times that gives a wavelength of 3\d\d nm/);
});

test("neither the verdict nor the map promises anything where islands nucleate", async (t) => {
  const page = await open(t, "G=3&G_from=3&miscut=0.1");
  assert.match(await page.innerText(".verdict"), /^The model does not apply here\..*islands nucleate/s);
  assert.deepEqual([await mapAt(page, 3), await page.isVisible("#train-exact")], ["are outside the model", false]);
  assert.match((await exported(page, "[data-plot=map]", "CSV")).bytes.toString(), /outside the model: islands nucleate/);
});

test("a measured wavelength gives a Γ, which can be adopted and is then no longer assumed", async (t) => {
  const page = await open(t, "preset=SM1&model=exact&G=1");
  const mark = page.locator('.field[data-key="capillary"] .assumed');
  assert.ok(await mark.isVisible());
  await unfold(page, "Find Γ from a measured wavelength");
  const input = page.getByLabel("Meander wavelength", { exact: true });
  await enter(page, input, "0,25 µm");
  const [, length] = (await page.textContent("#implied")).match(/250 nm implies Γ = ([\d.]+) nm\.$/);
  await button(page, `Use Γ = ${length} nm`).click();
  await hashMatches(page, /capillary=/);
  await finished(page);
  assert.match(await page.textContent("#train-detail"), /wavelength of 250 nm/);
  assert.deepEqual([await mark.isVisible(), await page.isVisible("#adopt-capillary")], [false, false]);
  assert.equal(Number(await field(page, "capillary").inputValue()).toPrecision(3), length);

  await enter(page, input, "3 s");
  assert.notEqual(await page.textContent("#wavelength-error"), "");
  assert.equal(await page.textContent("#implied"), "");
  await enter(page, input, "250");
  await enter(page, "G", "0");
  assert.match(await page.textContent("#implied"), /stay straight for every Γ/);
  assert.equal(await page.isVisible("#adopt-capillary"), false);
});
