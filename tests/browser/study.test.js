// A fit as one task: from the first click to the saved report, and back again.

import assert from "node:assert/strict";
import test from "node:test";
import { bcf, dataPath } from "../support/api.js";
import { blankPlots, button, download, enter, exported, field, fit, give, hashMatches, ready, unfold, useSite } from "../support/site.js";

const site = useSite();
const FIT = "#v=1&view=fit";
const QUICK = `${FIT}&preset=M1&form=1&starts=10&calm_for=0`;
const cells = (page, row) => page.locator(row).locator("th, td").allTextContents();
const bands = async (page) => (await exported(page, "#fit-plots", "CSV")).bytes.toString();
const shows = (page, chi2) => page.waitForSelector(`#answer:visible #fit-summary:has-text("χ² = ${chi2}")`);

/** A worker computes the bands of a fit that has been opened, and only the export shows which kind they are. */
async function waitForPosteriorBands(page) {
  for (let tries = 0; tries < 100; tries++) {
    if (/posterior, 68/.test(await bands(page))) return;
    await page.waitForTimeout(200);
  }
  assert.fail("the posterior's bands never reached the plots");
}

test("a new user fits, samples, names, compares, saves and comes back", async (t) => {
  const page = await site.open(t);
  await page.getByRole("link", { name: "Fit", exact: true }).click();
  await fit(page);
  assert.equal(await page.textContent("#chi2"), "χ² = 21.74");
  assert.equal(await page.locator(".banner:visible, .warnings:visible").count(), 0);
  assert.match(await page.textContent("#fit-summary"), /95.% confidence, they show neither.*ℓ.=.0\.80.*poor.*allow for the misfit.*exact model gives χ².=.21\.74.*second width.*18\.79/s);
  assert.match(await page.textContent("#fit-premises"), /Held: w.=.57\.3.nm.*Assumed: D.=.*τ.=/);
  assert.match(await page.textContent("#minima"), /18\.7919\.13Admitted\?yes.*no: the steps bunch.*wrongly assumes.*no: the steps bunch/);
  const tops = await Promise.all(["#sample-card", "#data", "#model", "#answer", "#fit-plots", "#posterior", "#evidence"].map(async (part) => (await page.locator(part).boundingBox()).y));
  assert.deepEqual(tops, tops.toSorted((a, b) => a - b));
  const summary = await page.locator("#fit-summary").boundingBox();
  assert.ok(summary.y + summary.height < page.viewportSize().height, "the answer is read without scrolling");
  assert.ok((await page.locator("#fit details[open]").count()) === 0);

  await button(page, "Sample the posterior").click();
  await page.waitForSelector("#posterior-summary:has-text('So far')");
  await page.waitForSelector("#posterior-summary:has-text('Converged')");
  assert.match((await cells(page, "#marginals tr:first-child")).join("|"), /^ℓ.*\|0\.7\d nm\|0\.5\d to 1\.[56]\d nm\|rests on the assumed/);
  assert.match(await page.textContent("#gain-best"), /w = 115 nm.*bits/);
  await unfold(page, "Corner plot");
  assert.equal((await exported(page, "#corner-plot", "CSV")).bytes.toString().trim().split("\n").length, 2001);
  assert.match(await bands(page), /posterior, 68 and 95 %/);
  assert.deepEqual(await blankPlots(page), []);

  const name = "<b>calm</b> _{3}";
  await enter(page, page.getByLabel("Name of this fit"), name);
  const estimates = await page.textContent("#estimates");
  await field(page, "form").selectOption("1");
  await page.waitForSelector("#fit-stale:has-text('the choice of form')");
  await fit(page);
  await shows(page, "28.70");
  for (const tick of await page.locator("#kept-list input").all()) await tick.check();
  await page.waitForSelector("#side-head th:nth-child(3)");
  assert.deepEqual(await cells(page, "#side-head"), ["Fit", name, "Fit 2"]);
  assert.match(await page.textContent("#side"), /21\.74 for 10 rows28\.70 for 10 rows.*ln Z−30\.7/);

  // Back gives the first fit's parameters, so it shows that fit, and says what else has moved.
  await page.goBack();
  await shows(page, "21.74");
  assert.deepEqual([await page.textContent("#chi2"), await page.isVisible("#fit-stale")], ["χ² = 21.74", true]);
  await page.goBack();
  await page.waitForSelector("#fit-stale", { state: "hidden" });
  await page.reload();
  await shows(page, "21.74");
  assert.deepEqual([await page.textContent("#estimates"), await page.inputValue("#fit-name")], [estimates, name]);
  await page.waitForSelector("#posterior-summary:has-text('Converged')");

  const saved = await download(page, button(page, "Save it as JSON"));
  assert.match((await download(page, button(page, "Save the report as text"))).bytes.toString(), /What the data say.*constraint.*ln Z = −30\.7.*Prior of f0.*not admitted/s);
  await button(page, "Share").click();
  const project = await download(page, button(page, "Save the project"));

  for (const [file, kept] of [[saved, 1], [project, 2]]) {
    const elsewhere = await site.open(t, `${FIT}&preset=D1&w=1e-7&data=none`);
    await give(elsewhere, [file.name, file.bytes]);
    await shows(elsewhere, "21.74");
    await give(elsewhere, [file.name, file.bytes]);
    assert.deepEqual([await elsewhere.textContent("#estimates"), await elsewhere.textContent("#chi2")], [estimates, "χ² = 21.74"]);
    assert.deepEqual([await elsewhere.locator("#kept-list tr").count(), await elsewhere.locator(".banner:visible").count()], [kept, 0]);
    assert.deepEqual(JSON.parse((await download(elsewhere, button(elsewhere, "Save it as JSON"))).bytes), JSON.parse(saved.bytes));
    await waitForPosteriorBands(elsewhere);
  }
});

test("the posterior is the same on any number of workers and in the API, and follows its prior", async (t) => {
  const reports = [];
  for (const cores of [1, 5]) {
    const page = await site.blank(t);
    await page.addInitScript((cores) => Object.defineProperty(navigator, "hardwareConcurrency", { value: cores }), cores);
    await page.goto(site.url + QUICK);
    await ready(page);
    await fit(page);
    await unfold(page, "The prior");
    await enter(page, page.getByLabel("Prior of Dρeqℓ³, from"), "0");
    assert.match(await page.textContent("#prior-error"), /above 0/);
    await enter(page, page.getByLabel("Prior of Dρeqℓ³, from"), "1e-24");
    await hashMatches(page, /prior=D_rho_ell3:1e-24:inf/);
    await fit(page, "Sample the posterior");
    assert.equal(page.workers().length, cores);
    reports.push(JSON.parse((await download(page, button(page, "Save it as JSON"))).bytes));
    await enter(page, page.getByLabel("Prior of f⁰, to"), "0.6");
    assert.match(await page.textContent("#posterior-warnings"), /prior has changed/);
    await button(page, "Sample again").click();
    await button(page, "Cancel").click();
    await page.waitForSelector("#posterior-summary:has-text('Converged')");
  }
  const { posterior, request } = reports[0];
  assert.deepEqual(reports[1], reports[0]);
  assert.equal(posterior.parameters.D_rho_ell3.prior.min, 1e-24);
  const again = bcf.posterior({ ...posterior.request, data: request.data });
  assert.deepEqual({ ...again, samples: again.samples.slice(0, 2000), request: posterior.request }, posterior);
});

test("a result that the form has left says so, and can be put back, removed and had back", async (t) => {
  const page = await site.open(t, `${QUICK}&scale_errors=0&bounds=D_over_kB_zero::5e-9`);
  await fit(page);
  await fit(page);
  assert.deepEqual((await cells(page, "#estimates tr:nth-child(2)")).slice(2, 4), ["4.79 to 5.00 nm", "data, your bound"]);
  const chi2 = await page.textContent("#chi2");
  await enter(page, "f0", "0.3");
  assert.match(await page.textContent("#fit-stale"), /differs in the parameters\. The plots show the form, with χ² = /);
  assert.deepEqual([/band/.test(await bands(page)), await page.isDisabled("#sample")], [false, true]);
  await button(page, "Put it back in the form").click();
  assert.deepEqual([await page.textContent("#chi2"), await page.isVisible("#fit-stale")], [chi2, false]);

  await button(page, "Remove Fit 1").click();
  assert.deepEqual([await page.locator("#kept-list tr").count(), await page.isVisible("#answer")], [0, false]);
  await button(page, "Undo the removal").click();
  assert.equal(await page.isVisible("#answer"), true);
});

test("a report of the first release opens, and a damaged one is refused with its cause", async (t) => {
  const page = await site.open(t, FIT);
  await page.setInputFiles("#data input[type=file]", dataPath("report-v1.json"));
  await page.waitForSelector("#estimates:has-text('your bound')");
  assert.equal(await page.isVisible("#fit-stale"), false);
  const report = JSON.parse((await download(page, button(page, "Save it as JSON"))).bytes);
  await give(page, ["edited.json", JSON.stringify({ ...report, chi2: 1 })]);
  await page.waitForSelector("#notices:has-text('its parameters and data give')");
  await give(page, ["part.json", JSON.stringify({ format: "terrace-lab-project", v: 1, scenario: { preset: "SM2", view: "fit" }, data: report.request.data, fits: [7, { ...report, name: "whole" }] })]);
  await page.waitForSelector("#notices:has-text('Fit 1')");
  await page.waitForSelector("#kept-list:has-text('whole')");
});

test("kept fits are shared by tabs, and reach a project that is saved from another view", async (t) => {
  const page = await site.open(t, QUICK);
  const other = await page.context().newPage();
  await other.goto(`${site.url}${QUICK}&form=2`);
  await ready(other);
  await fit(other);
  await page.bringToFront();
  await fit(page);
  await page.goto(`${site.url}?again`);
  await ready(page);
  await button(page, "Share").click();
  const { fits } = JSON.parse((await download(page, button(page, "Save the project"))).bytes);
  assert.deepEqual(fits.map((each) => [each.request.form, each.parameters.D_rho_ell3.ends.length]), [[2, 2], [1, 2]]);
});

test("a fit that one tab has named is not dropped by another, nor a search by a refinement", async (t) => {
  const page = await site.open(t, QUICK);
  await fit(page);
  const other = await page.context().newPage();
  await other.goto(site.url + QUICK);
  await button(other, "Show Fit 1").click();
  await enter(other, other.getByLabel("Name of this fit"), "mine");
  await page.bringToFront();
  await fit(page);
  await fit(page, "Refine");
  await button(page, "Show Fit 2").click();
  await page.reload();
  await page.waitForSelector("#kept-list tr:nth-child(3)");
  assert.deepEqual([await page.textContent("#kept-list .name"), await field(page, "starts").inputValue()], ["mine", "10"]);
});
