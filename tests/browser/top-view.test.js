// The two plots of meandering: the growth rate against wavelength, and the steps from above.

import assert from "node:assert/strict";
import test from "node:test";
import { blankPlots, canvas, description, exported, picture, settle, useSite } from "../support/site.js";

const site = useSite();
const WAVY = "#v=1&view=train&preset=meander&steps=8";
const card = (page, plot) => page.locator(`[data-plot="${plot}"]`);

async function scrub(page, notch) {
  await card(page, "surface").locator("[data-input=scrub]").fill(String(notch));
  await settle(page);
}

test("the top view waits under reduced motion, scrubs to the end of the linear theory, and exports that moment", async (t) => {
  const page = await site.open(t, WAVY);
  await canvas(page, "surface").scrollIntoViewIfNeeded();
  await settle(page);
  assert.match(await description(page, "meanders"), /wavelength of 367 nm and an e-folding time of 98 s, with the steps in phase/);
  assert.match(await description(page, "surface"), /Linear theory ends after 370 s, when the slope of a step reaches 0\.5/);
  assert.deepEqual([await card(page, "surface").locator(".player button").first().textContent(), await card(page, "surface").locator(".clock").textContent()], ["Play", "t = 0 s"]);
  const first = await picture(page, "surface");
  await scrub(page, 500);
  assert.notEqual(await picture(page, "surface"), first);
  const save = async (format) => (await exported(page, '[data-plot="surface"]', format)).bytes.toString("latin1");
  assert.match(await save("SVG"), /<image .*Linear theory ends here/s);
  assert.match(await save("CSV"), /t \(s\),x \(m\),y1 \(m\),.*,y24 \(m\)\r?\n/);
  assert.match(await save("PNG"), /^.PNG/);
  await scrub(page, 0);
  assert.equal(await picture(page, "surface"), first);
});

test("the top view plays by itself, on a clock that the charts of the run neither follow nor set", async (t) => {
  const page = await site.open(t, WAVY, { reducedMotion: "no-preference" });
  await page.waitForSelector("#train:not([data-running])");
  await canvas(page, "surface").scrollIntoViewIfNeeded();
  await page.waitForFunction(() => document.querySelector('[data-plot="surface"] [data-input=scrub]').value > 20);
  await scrub(page, 250);
  const clock = (plot) => card(page, plot).locator(".clock").textContent();
  const before = await clock("surface");
  await canvas(page, "positions").click({ position: { x: 200, y: 100 } });
  await settle(page);
  assert.equal(await card(page, "train").locator(".player button").first().textContent(), "Play");
  const cursor = () => card(page, "positions").locator(".cursor").evaluate((mark) => mark.style.transform);
  const place = await cursor();
  assert.equal(await clock("surface"), before);
  await scrub(page, 400);
  assert.equal(await cursor(), place);
});

test("an embed holds both plots, and each says why if there is nothing to show", async (t) => {
  const frame = await site.open(t, `${WAVY}&embed=1&show=meanders,surface`);
  assert.deepEqual([await frame.locator("canvas:visible").count(), await blankPlots(frame)], [2, []]);
  const page = await site.open(t, "#v=1&preset=A1&view=train&embed=1&show=meanders,surface");
  for (const plot of ["meanders", "surface"]) assert.match(await card(page, plot).locator(".problem").textContent(), /κ/);
});
