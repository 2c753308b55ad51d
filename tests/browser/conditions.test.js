// The controls of a study: the optional columns of a table, the Conditions card, and the errors of the sample.

import assert from "node:assert/strict";
import test from "node:test";
import axe from "axe-core";
import { close, dataFile } from "../support/api.js";
import { button, download, enter, field, fit, give, hashMatches, previewed, ready, settle, unfold, useSite } from "../support/site.js";

const site = useSite();
const QUICK = "#v=1&view=fit&preset=M1&form=1&starts=10&intervals=0";
const EXPECTED = JSON.parse(dataFile("studies/expected.json")).fits;
const C = 5.2e-10;
const width = (miscut) => C / Math.sin((miscut * Math.PI) / 180);

/** A synthetic sheet of a label or a temperature, miscut, G, f and σ, as it stands in a link. `details` makes the fields of a row. */
function sheet(name, details) {
  const rows = dataFile(`studies/${name}`).toString().trim().split(/\r?\n/).slice(1).map((line) => line.split(","));
  return `data=steady@w@${C}:${name},${rows.map(([first, miscut, ...rest], index) => [...rest, width(miscut)].join(":") + details(first, index))}`;
}
const CARRIERS = sheet("conditions.csv", (label) => `!condition.${label}`);
const TEMPERATURES = sheet("temperatures.csv", (celsius) => `!T.${Number(celsius) + 273.15}`);
const BOTH = sheet("conditions.csv", (label, index) => `!condition.${label}!T.${index % 2 ? 1073.15 : 1123.15}`);
const WAFERS = `data=steady@w@${C}:x,0.1:0.8:0.015:${width(0.5)},0.2:0.85:0.015:${width(1)},0.4:0.9:0.015:${width(1)}`;

const cell = (page, label) => page.getByLabel(label, { exact: true }).first();
const column = (page, name) => page.locator(`.data-table [aria-label^="${name}, row "]`).evaluateAll((inputs) => inputs.map((input) => input.value));
const radio = (page, topic, value) => page.locator(`#conditions [name=${topic}][value=${value}]`);
const chosen = (page) => page.locator("#conditions [type=radio]:checked").evaluateAll((inputs) => inputs.map((input) => input.value));
const chi2 = async (page) => Number((await page.textContent("#chi2")).split("= ")[1]);

async function click(page, target) {
  await (typeof target === "string" ? button(page, target) : target).click();
  await settle(page);
}

async function openEditor(t, fragment, options) {
  const page = await site.open(t, fragment, options);
  await click(page, page.locator(".data-table summary").first());
  return page;
}

async function reload(page) {
  await page.reload();
  await ready(page);
  await settle(page);
}

async function assertAsks(page) {
  for (const name of ["Fit", "Refine", "Fit every model in every form"]) {
    await click(page, name);
    assert.equal(await page.evaluate(() => document.activeElement.id), "conditions-reminder", name);
    assert.equal(await page.locator("#fit[data-running]").count(), 0, name);
  }
}

test("the GaN data and a plain table show nothing new, and an edit of the GaN data asks nothing", async (t) => {
  const news = "#conditions:visible, .sample-error:visible, #and-errors:visible";
  const plain = await site.open(t, `${QUICK}&data=steady:x,0:0.5:0.1,0.1:0.8:0.1`);
  assert.equal(await plain.locator(news).count(), 0);
  const page = await openEditor(t, `${QUICK}&calm_for=0`);
  await enter(page, cell(page, "f, row 2"), "0.47");
  await click(page, "Add a row");
  await hashMatches(page, /data=/);
  await reload(page);
  assert.deepEqual((await column(page, "condition")).slice(0, 5), ["H2", "no H2", "H2", "no H2", "no H2"]);
  await fit(page);
  assert.deepEqual([await page.locator(news).count(), await page.isVisible("#answer")], [0, true]);

  await unfold(page, "Search, errors and bounds");
  await click(page, page.locator("#show-conditions"));
  assert.deepEqual(await chosen(page), ["shared"]);
  await click(page, radio(page, "labels", "differ"));
  await hashMatches(page, /differ=D_rho/);
  await click(page, "Go back to the GaN data");
  await page.waitForFunction(() => !/differ|pooled|data=/.test(location.hash));
});

test("a column is added, filled, edited and removed, and stays with its rows", async (t) => {
  const page = await openEditor(t, `${QUICK}&${WAFERS.replace("steady", "steady!varies.V~2FIII!constant.Operator")}`);
  assert.equal(await page.textContent(".ignored"), "Columns that are not used: V/III (varies), Operator.");
  const before = await chi2(page);
  for (const [name, text] of [["anneal or cool-down", "2 min"], ["growth time or thickness", "26 nm"], ["temperature", "1373.15 K"], ["miscut error", "4 %"]]) {
    await click(page, "Add a column");
    await button(page, `+ ${name}`).press("Enter");
    await page.keyboard.type(text);
    await page.keyboard.press("Enter");
    await settle(page);
  }
  assert.notEqual(await chi2(page), before);
  assert.deepEqual(await Promise.all(["anneal", "T", "miscut error"].map((name) => column(page, name))), [["120", "120", "120"], ["1100", "1100", "1100"], ["0.02", "0.04", "0.04"]]);
  assert.deepEqual([await field(page, "T").inputValue(), await page.isVisible("[data-key=T] .assumed")], ["1373.15", false]);

  await enter(page, cell(page, "anneal, row 2"), "-1");
  assert.match(await page.textContent(".data-table .error"), /Row 2: anneal: .*not negative/);
  await enter(page, cell(page, "anneal, row 2"), "");
  await click(page, "Add a row");
  await hashMatches(page, /(grown.250.*){2}/);
  await click(page, "Remove row 1");
  assert.deepEqual([await column(page, "growth time"), await column(page, "anneal")], [["500", "250", "250"], ["", "120", "120"]]);
  await page.waitForFunction(() => !location.hash.includes("grown.1000"));
  await page.goBack();
  await page.waitForSelector(".data-table:has-text('4 rows')");
  assert.deepEqual(await column(page, "growth time"), ["1000", "500", "250", "250"]);

  await click(page, "Remove the column anneal");
  await page.waitForFunction(() => !location.hash.includes("anneal"));
  assert.deepEqual([await column(page, "anneal"), await column(page, "growth time")], [[], ["1000", "500", "250", "250"]]);
});

test("a wider share below one half is refused, and can be put back", async (t) => {
  const page = await openEditor(t, `${QUICK}&data=steady:x,0:0.3:0.01,0.1:0.8:0.01!wider.1`);
  await cell(page, "wider share, all rows").selectOption("yes");
  assert.match(await page.textContent(".data-table .error"), /Row 1: the share of the wider terrace/);
  await click(page, "Fit");
  await click(page, "Put back what was there");
  assert.deepEqual([await column(page, "wider share"), await page.textContent(".data-table .error")], [["no", "yes"], ""]);
});

test("in a log, a row with an empty f only changes G", async (t) => {
  const page = await openEditor(t, `${QUICK}&data=log:x,0:0:0.44:0.01,100:0.01:0.45:0.01,400:0.01:0.6:0.01`);
  await enter(page, cell(page, "f, row 2"), "");
  assert.deepEqual([await column(page, "sigma"), await page.locator("#residuals tr").count()], [["0.01", "", "0.01"], 2]);
  await enter(page, cell(page, "f, row 2"), "0.46");
  assert.match(await page.textContent(".data-table .error"), /both f and sigma/);
  await enter(page, cell(page, "sigma, row 2"), "0.02");
  await hashMatches(page, /100:0.01:0.46:0.02/);
  assert.match((await download(page, button(page, "Log"))).bytes.toString(), /^t[^,]* \(s\),G \(ML\/s\),f,sigma\n/);
});

test("labels are asked about, and the answer is in the link, the saved fits and the project", async (t) => {
  const page = await site.open(t, `${QUICK}&${CARRIERS}`);
  assert.match(await page.textContent("#conditions .groups"), /^“N2” \(\d+.rows\), “H2” \(\d+.rows\)$/);
  await assertAsks(page);
  await click(page, radio(page, "labels", "shared"));
  await hashMatches(page, /pooled=1/);
  await fit(page);
  await click(page, radio(page, "labels", "differ"));
  await fit(page);
  assert.ok(Math.abs((await chi2(page)) - EXPECTED["conditions.csv"].chi2) < 0.05);
  await hashMatches(page, /terms=D_rho:H2:/);
  assert.doesNotMatch(page.url(), /pooled/);

  await reload(page);
  await unfold(page, "Present values");
  const factor = cell(page, "Factor on Dρeq for “H2”");
  const { parameters, conditions } = EXPECTED["conditions.csv"];
  close(Number(await factor.inputValue()), conditions.H2.D_rho_ell3 / parameters.D_rho_ell3, 0.01);
  await enter(page, factor, "-1");
  assert.notEqual(await page.textContent("#term-error"), "");
  await enter(page, factor, "1");
  assert.ok((await chi2(page)) > 50);

  for (const tick of await page.locator("#kept-list input").all()) await tick.check();
  await settle(page);
  assert.deepEqual(await page.locator("#kept-list td:nth-of-type(1)").allTextContents(), ["mixed, form 1", "mixed, form 1; Dρeq by condition"]);
  assert.match(await page.textContent("#side"), /Values are forall rows“N2”.*factor on Dρeq \(H2\)1\.8/);
  for (const [name, answer] of [["Show Fit 1", "shared"], ["Show Fit 2", "differ"]]) {
    await click(page, name);
    assert.deepEqual([await chosen(page), await page.isVisible("#fit-stale")], [[answer], false]);
  }
  await click(page, "Share");
  const project = await download(page, button(page, "Save the project"));
  const elsewhere = await site.open(t, QUICK);
  await give(elsewhere, [project.name, project.bytes]);
  await elsewhere.waitForSelector("#conditions [value=differ]:checked");
  assert.equal(await chi2(elsewhere), await chi2(page));
  await elsewhere.click("#views [data-value=explore]");
  await elsewhere.waitForSelector("#fitted:has-text('The values shown are for “N2”.')");
});

test("temperatures may follow an Arrhenius law, at a T that is named and not called assumed", async (t) => {
  const page = await site.open(t, `${QUICK}&${TEMPERATURES}`);
  assert.ok(await page.isHidden("[data-key=T] .assumed"));
  await assertAsks(page);
  await click(page, radio(page, "temperatures", "activated"));
  const celsius = Math.round((await field(page, "T").inputValue()) - 273.15);
  assert.match(await page.textContent("#conditions-reference"), new RegExp(`for ${celsius} °C, which is the T of the sample`));
  assert.match(await page.textContent("#conditions .groups"), new RegExp(`${celsius} °C`));
  await fit(page);
  close(Number(await page.inputValue("#terms input")), EXPECTED["temperatures.csv"].energies.D_rho, 0.01);
});

test("labels and temperatures each need an answer, and a saved fit restores both", async (t) => {
  const page = await site.open(t, `${QUICK}&${BOTH}`);
  await click(page, radio(page, "labels", "shared"));
  await assertAsks(page);
  await click(page, radio(page, "labels", "differ"));
  await assertAsks(page);
  await click(page, radio(page, "temperatures", "shared"));
  await fit(page);
  await click(page, radio(page, "temperatures", "activated"));
  await click(page, "Show Fit 1");
  await hashMatches(page, /pooled=1/);
  await reload(page);
  assert.deepEqual(await chosen(page), ["differ", "shared"]);
});

test("what cannot be fitted is prevented, or named at the card", async (t) => {
  const page = await site.open(t, `${QUICK}&differ=D_rho&${CARRIERS}`);
  const tick = (key) => page.locator(`[data-list=differ] [value=${key}]`);
  await unfold(page, "Other parameters");
  assert.equal(await tick("D_rho_M0").count(), 0);
  await click(page, tick("D_rho_ell3"));
  assert.equal(await tick("D_rho").isChecked(), false);
  await click(page, tick("D_rho_ell3"));
  assert.match(await page.textContent("#conditions-error"), /Tick at least one/);
  await assertAsks(page);
  await click(page, tick("f0"));
  await field(page, "form").selectOption("2");
  await page.waitForSelector("#conditions-error:has-text('f0 is fixed')");
});

test("an earlier answer does not stand for a question that new data raise", async (t) => {
  const page = await openEditor(t, `${QUICK}&pooled=1&${CARRIERS}`);
  await click(page, "Add a column");
  await click(page, "+ temperature");
  await enter(page, cell(page, "T, all rows"), "800");
  assert.deepEqual(await chosen(page), ["shared"]);
  await enter(page, cell(page, "T, row 1"), "850");
  await assertAsks(page);
  await click(page, radio(page, "labels", "differ"));
  await click(page, radio(page, "temperatures", "shared"));
  await hashMatches(page, /pooled=1/);
  await page.fill("#paste", "G,f,sigma\n0,0.5,0.1");
  await previewed(page);
  await click(page, "Replace the data");
  await page.waitForFunction(() => !/differ|pooled/.test(location.hash));
});

test("a label stays text, in the cards and through a link", async (t) => {
  const label = "<b>=1+1_{x}";
  const page = await openEditor(t, `${QUICK}&differ=D_rho&${CARRIERS.replaceAll("condition.H2", "condition.~3Cb~3E~3D1~2B1~5F~7Bx~7D")}`);
  await enter(page, cell(page, "condition, row 2"), label);
  await fit(page);
  await hashMatches(page, /terms=/);
  await reload(page);
  await click(page, page.locator("#kept-list input"));
  assert.equal(await cell(page, "condition, row 2").inputValue(), label);
  for (const part of [".groups", "#terms"]) assert.ok((await page.textContent(`#conditions ${part}`)).includes(`“${label}”`), part);
  assert.equal(await page.locator(":is(#conditions, #kept, #tables) :is(b, sub:text-is('x'))").count(), 0);
});

test("the sample card asks for the error of the miscut, and takes no bare 4", async (t) => {
  const page = await site.open(t, `${QUICK}&${WAFERS}`);
  assert.match(await page.innerText("#asked-error"), /How well is it known/);
  await enter(page, "w_error", "4");
  assert.match(await page.textContent("#asked-error .error"), /as in 4 %/);
  for (const text of ["4 %", "0.04"]) {
    await enter(page, "w_error", text);
    assert.equal(await field(page, "w_error").inputValue(), "4 %");
  }
  await unfold(page, "Sources");
  await enter(page, "G_error", "5%");
  await hashMatches(page, /w_error=0.04&G_error=0.05/);
  // One angle is another share of each miscut.
  await enter(page, "w_error", "0.02°");
  assert.deepEqual([await column(page, "miscut error"), await field(page, "w_error").inputValue()], [["0.02", "0.02", "0.02"], ""]);
  await click(page, page.locator("#views [data-value=explore]"));
  await page.evaluate(() => document.querySelectorAll("#panel details").forEach((fold) => (fold.open = true)));
  assert.equal(await page.locator(".sample-error:visible").count(), 0);

  const single = await site.open(t, `${QUICK}&data=steady:x,0.1:0.8:0.015:${width(0.5)}`);
  await enter(single, "w_error", "0.02°");
  assert.equal(await field(single, "w_error").inputValue(), "4 %");
});

test("at 360 px the controls of a study need no sideways scroll, and have no axe violations", async (t) => {
  const data = BOTH.replaceAll("!T.", "!wafer.W1!sigma_G.1e-5!grown.100!anneal.5!T.") + "!wider.1";
  const page = await site.open(t, `${QUICK}&differ=f0&activated=D_rho&${data}`, { viewport: { width: 360, height: 700 } });
  await page.evaluate(() => document.querySelectorAll("#fit details").forEach((fold) => (fold.open = true)));
  await click(page, "Add a column");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run("#sample-in-fit, #data, #conditions"));
  assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].target}`), []);
});
