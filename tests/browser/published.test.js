// The paper's tables in the Fit view.

import assert from "node:assert/strict";
import test from "node:test";
import { reference } from "../support/api.js";
import { button, download, hashMatches, settle, useSite } from "../support/site.js";

const site = useSite();
const FIT = "#v=1&view=fit";
const REPRODUCE = "Reproduce the paper’s tables";

async function reproduced(t, fragment = FIT, options = {}) {
  const page = await site.open(t, fragment, options);
  await button(page, REPRODUCE).click();
  await settle(page);
  return page;
}

/** The cells of the row with this heading, in the table whose title has this text. */
const row = (page, title, heading) =>
  page.locator("#published details", { hasText: title }).getByRole("row").filter({ has: page.getByRole("rowheader", { name: heading, exact: true }) }).locator("td").allTextContents();

test("one button unfolds the paper's tables, with each refit beside the printed value", async (t) => {
  const page = await site.open(t, FIT);
  assert.deepEqual([await page.locator("#published button:visible").count(), await page.locator("#published table").count()], [1, 0]);
  await button(page, REPRODUCE).click();
  await settle(page);
  assert.equal(await page.locator("#published table:visible").count(), 6);
  assert.deepEqual(await page.locator("#published .sources").first().locator("th").allTextContents(), Array(4).fill(["Refit", "As printed"]).flat());
  assert.deepEqual(await row(page, "Table II:", "χ²"), ["19.13", "19.6", "25.07", "25.0", "30.46", "30.3", "24.34", "24.1"]);
  assert.deepEqual(await row(page, "near the diffusion limit", "Bunching time"), ["no bunching", "no bunching", "90 s at G = 0.0127 ML/s"]);
  assert.deepEqual((await row(page, "Table V: diffusion limit", "Validity checks")).map((cell) => cell.split(":")[0]), ["fails", "marginal", "fails"]);
  for (const isOpen of [false, true]) {
    await button(page, REPRODUCE).click();
    await settle(page);
    assert.deepEqual([await button(page, REPRODUCE).getAttribute("aria-expanded"), await page.locator("#published table:visible").count()], [String(isOpen), isOpen ? 6 : 0]);
  }
});

test("the CSV of the paper's tables has the reference χ², whatever is in the form", async (t) => {
  const page = await reproduced(t, `${FIT}&preset=A2&w=1e-7&D=1e-9&form=1`);
  const lines = (await download(page, button(page, "Save these tables as CSV"))).bytes.toString().trim().split("\n");
  assert.match(lines[0], /table,fit,quantity,unit,computed,as printed,note$/);
  for (const [name, chi2] of Object.entries(reference.refitted_chi2)) {
    const [computed, printed] = lines.find((line) => line.startsWith(`V,${name},χ²,`)).split(",").slice(4).map(Number);
    assert.ok(Math.abs(computed - chi2) < 1e-5 && printed === reference.published_fits[name].chi2_printed, name);
  }
});

test("Use puts a refit into the form with its χ², and Back undoes that", async (t) => {
  const page = await reproduced(t, `${FIT}&w=1e-7`);
  const [before, inUse] = [await page.textContent("#chi2"), page.getByText("It is in the form.").locator("visible=true")];
  for (const [name, chi2] of [["SD3", "19.13"], ["D1", "55.59"], ["A3", "52.24"], ["M2", "30.46"]]) {
    await button(page, `Use the refit of ${name}`).click();
    await hashMatches(page, new RegExp(`preset=${name}`));
    await settle(page);
    assert.deepEqual([await page.textContent("#chi2"), await inUse.count()], [`χ² = ${chi2}`, 1]);
  }
  await page.evaluate(() => history.go(-4));
  await hashMatches(page, /w=1e-7/);
  await settle(page);
  assert.deepEqual([await page.textContent("#chi2"), await inUse.count()], [before, 0]);
});

test("the paper's tables are offered for the GaN data alone", async (t) => {
  const page = await site.open(t, `${FIT}&data=steady:mine,0:0.45:0.02,0.01:0.72:0.02`);
  assert.ok(await page.isHidden("#published"));
  await button(page, "Go back to the GaN data").click();
  await settle(page);
  assert.ok(await button(page, REPRODUCE).isVisible());
});

test("on a phone the paper's tables scroll, and the page does not", async (t) => {
  const page = await reproduced(t, FIT, { viewport: { width: 360, height: 740 } });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});
