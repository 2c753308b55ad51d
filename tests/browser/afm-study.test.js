// The second worked example, as a grower would go through it: from the sheet to the methods paragraph.

import assert from "node:assert/strict";
import test from "node:test";
import { bcf, close } from "../support/api.js";
import { blankPlots, button, download, field, fit, previewed, ready, settle, unfold, useSite } from "../support/site.js";

const site = useSite();
/** What www/examples/aln_afm.py made the sheet from. */
const TRUTH = { factor: 2, f0: 0.44, repulsion: 4e-22 };
const text = async (page, selector) => (await page.innerText(selector)).replaceAll("\u00a0", " ");
const holds = ({ lower, upper }, truth) => assert.ok(lower < truth && truth < upper, `${truth} is not from ${lower} to ${upper}`);

test("a synthetic AFM study goes from the grower's sheet to the methods paragraph", async (t) => {
  const page = await site.open(t, "#v=1&view=fit&starts=30");
  page.setDefaultTimeout(90_000);
  await button(page, "Synthetic AFM study").click();
  await page.waitForSelector("#import-replace:visible");
  await previewed(page);
  assert.match(await text(page, "#imports"), /aln-afm-synthetic.csv.*16 rows.*Not used: “V\/III”.*share of the wider terrace/s);
  await button(page, "Replace the data").click();

  await button(page, "Fit").click();
  await page.waitForSelector("#conditions-reminder:visible");
  await page.check("#conditions [name=labels][value=differ]");
  await field(page, "form").selectOption("1");
  await fit(page);

  const answer = await text(page, "#fit-summary");
  assert.match(answer, /A and B may be swapped.*One of the steps, called A here, takes adatoms more easily from below/s);
  assert.match(answer, /The data need Dρeq to differ between the conditions.*For H2, Dρeq is 2\.\d+ times that for N2.*the model agrees/s);
  assert.doesNotMatch(answer, /as exact|The A step/);
  assert.match(await text(page, "#fit-premises"), /Ignored columns: “V\/III”/);
  assert.ok((await page.locator('#fit-plots [data-plot^="by-anneal"], #fit-plots [data-plot^="by-rate"]').count()) >= 2);
  assert.deepEqual(await blankPlots(page), []);

  const report = JSON.parse((await download(page, button(page, "Save it as JSON"))).bytes);
  holds(report.conditions.H2.D_rho, TRUTH.factor);
  holds(report.parameters.f0, TRUTH.f0);
  holds(report.parameters.D_rho_ell3, TRUTH.repulsion);
  close(bcf.compare(report.scenario, report.request.data).chi2, report.chi2, 1e-6);

  await unfold(page, "A methods paragraph for a paper");
  const methods = await text(page, "#methods");
  assert.match(methods, /16 post-growth terrace fractions for AlN at T = 1373 K, with/);
  assert.match(methods, /true terrace widths of 16 wafers and 16 true growth rates.*wider terrace.*hold or a cool-down.*differ between the conditions “N2” and “H2”/);

  // The link has the rows and the terms, and the browser has the fit.
  const [chi2, estimates] = [await text(page, "#chi2"), await text(page, "#estimates")];
  await page.reload();
  await ready(page);
  await page.waitForSelector("#answer:visible");
  await settle(page);
  assert.deepEqual([await text(page, "#chi2"), await text(page, "#estimates"), await page.isVisible("#fit-stale")], [chi2, estimates, false]);
  assert.equal(await text(await site.open(t, new URL(page.url()).hash), "#chi2"), chi2);
});
