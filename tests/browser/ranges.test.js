// The uncertainty of a fit in Explore and Train, and the data at their own miscut.

import assert from "node:assert/strict";
import test from "node:test";
import { blankPlots, button, canvas, download, enter, exported, field, fit, give, hashMatches, previewed, ready, settle, unfold, useSite } from "../support/site.js";

const site = useSite();
const ALN = "#v=1&view=fit&c=4.982e-10&a=3.112e-10&rho0=1.192e19";
const QUICK = "#v=1&view=fit&preset=M1&form=1&starts=10&calm_for=0";

// Synthetic: steady fractions of twelve AlN wafers, and no time. The truth bunches on evaporation, and anneals in about 20 s.
const FRACTIONS = { 0.5: [0.8055, 0.8797, 0.9021, 0.9003], 0.8: [0.6789, 0.7678, 0.802, 0.8586], 1.2: [0.5419, 0.6383, 0.6981, 0.7628] };
const rows = Object.entries(FRACTIONS).flatMap(([miscut, fractions]) => fractions.map((f, index) => `${miscut},${[0.1, 0.3, 0.6, 1.2][index]},${f},0.015`));
const STEADY_ONLY = ["Miscut (deg),Growth rate (um/h),f,f err", ...rows].join("\n");

async function go(page, view) {
  await page.getByRole("link", { name: view, exact: true }).click();
  await settle(page);
}

const noteIs = (page, state) => page.waitForSelector(`#fitted[data-state=${state}]:visible`);

async function ranges(page) {
  await noteIs(page, "ready");
  await page.waitForSelector("#main:not([data-behind])");
  await settle(page);
}

const plotCsv = async (page, plot) => (await exported(page, `[data-plot=${plot}]:visible`, "CSV")).bytes.toString();

test("after a fit of steady states alone, no view gives a time or a calm that the data do not hold", async (t) => {
  const page = await site.open(t, ALN);
  await give(page, ["wafers.csv", STEADY_ONLY]);
  await previewed(page);
  await button(page, "Replace the data").click();
  await fit(page);
  assert.doesNotMatch(await page.textContent("#fit-summary"), /\d at rest|stay evenly spaced|steps do not bunch/);

  await go(page, "Train");
  assert.match(await page.textContent("#fitted"), /one of many/);
  assert.match(await page.textContent("#train-answer"), /^With these values alone/);
  assert.equal(await field(page, "G").inputValue(), "0.3");
  await ranges(page);
  assert.equal(await page.textContent("#train-answer"), "Whether the steps bunch or meander is not determined.");
  assert.match(await page.textContent("#train-detail"), /miscut of 0\.50°.*\d+ % of the fits.*With this Γ, they meander in \d+ %.*AFM scan.*narrow the fit most is t/);
  await page.waitForSelector("[data-plot=map] canvas[aria-label*='share of the fits in which the steps bunch or meander.']");
  assert.match(await plotCsv(page, "map"), /65 to 95 % of the fits bunch and \d+ to \d+ % meander/);

  await go(page, "Explore");
  await enter(page, "G_from", "0.6");
  await enter(page, "G", "0");
  await ranges(page);
  const readouts = await page.textContent("#readouts");
  assert.match(readouts, /t80, t50, t20not determinedtime this change of G/);
  for (const plot of ["dynamics", "steady", "rate"]) assert.match(await plotCsv(page, plot), /68 and 95 % of the fits/);
  assert.deepEqual(await blankPlots(page), []);

  await page.reload();
  await ranges(page);
  assert.equal(await page.textContent("#readouts"), readouts);

  // Another browser has the link, and not the fit.
  const shared = await site.open(t, new URL(page.url()).hash);
  await noteIs(shared, "elsewhere");
  assert.match(await shared.textContent("#fitted p"), /one of many.*link does not carry the fit’s uncertainty/);
  const embedded = await site.open(t, `${new URL(page.url()).hash}&embed=1`);
  await noteIs(embedded, "embedded");

  await go(page, "Fit");
  assert.match(await page.textContent("#fit-summary"), /Growth widens.*f at rest is not determined.*bunch.*is not determined.*posterior and the best fit disagree/s);
  assert.equal(await page.isVisible("#fit-stale"), false);
});

test("the sampling can be stopped and taken up, and an edit leaves the ranges until it is undone", async (t) => {
  const page = await site.open(t, `${QUICK}&fit_model=exact`);
  await fit(page);
  await page.locator("#fit-sampling").getByRole("button", { name: "Stop" }).click();
  await go(page, "Explore");
  await noteIs(page, "unsampled");
  await button(page, "Compute the ranges").click();
  await noteIs(page, "preparing");

  await page.goto(`${site.url}${QUICK}&scale_errors=0`);
  await settle(page);
  await fit(page);
  await go(page, "Explore");
  await ranges(page);
  assert.match(await page.textContent("#readouts"), /t50\d+ to \d+ s/);
  assert.match(await page.textContent("#fitted p"), /errors were not scaled, so the ranges are too narrow/);
  await enter(page, "f0", "0.3");
  await noteIs(page, "changed");
  await button(page, "Go back to the best fit").click();
  await ranges(page);
  await field(page, "preset").selectOption("SD3");
  await page.waitForSelector("#fitted", { state: "hidden" });
});

test("the GaN points stay at their own miscut, and are not scored at another", async (t) => {
  const page = await site.open(t, "#v=1&w=1.02e-8");
  assert.doesNotMatch(await page.textContent("#readouts"), /χ²/);
  assert.doesNotMatch(await plotCsv(page, "steady"), /X-ray/);

  await page.goto(`${site.url}#v=1&view=train`);
  await ready(page);
  await page.waitForSelector("#train:visible:not([data-running])");
  const points = async () => (await plotCsv(page, "map")).split("\n").filter((line) => line.startsWith("GaN data"));
  const before = await points();
  await canvas(page, "map").click({ position: { x: 380, y: 120 } });
  await hashMatches(page, /w_data=5.73e-8/);
  assert.deepEqual([await points(), before.length], [before, 4]);
  await go(page, "Fit");
  await hashMatches(page, /^(?!.*[&#]w(_data)?=)/);
});

test("a fit that no parameters can meet shows the closest, with the constraint that it breaks", async (t) => {
  const page = await site.open(t, "#v=1&view=fit&preset=M1&form=1");
  await fit(page);
  for (const isReloaded of [false, true]) {
    if (isReloaded) await page.reload();
    await page.waitForSelector("#fit-summary:has-text('χ² = 25.07')");
    assert.match(await page.textContent("#fit-warnings"), /closest fit, and it breaks the constraint that the steps stay evenly spaced for 10000 s/);
    assert.doesNotMatch(await page.innerText("#fit"), /calmFor|validOnly|failed/);
    assert.deepEqual([await page.isVisible("#fit-stale"), await page.isChecked("#calm")], [false, true]);
  }
  await unfold(page, "A methods paragraph");
  assert.match(await page.innerText("#methods"), /mixed-kinetics.*GaN at T = 1073 K.*breaks the constraint.*Ju, D\. Xu/s);
  assert.match((await download(page, button(page, "Save the paragraph"))).bytes.toString(), /^We fitted.*ρ₀ = /);
});
