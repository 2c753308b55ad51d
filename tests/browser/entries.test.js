// What is typed: its units, the sample, and text that is refused.

import assert from "node:assert/strict";
import test from "node:test";
import { bcf, close } from "../support/api.js";
import { button, description, enter, field, fit, hashMatches, settle, unfold, useSite } from "../support/site.js";

const site = useSite();
const QUICK = "#v=1&view=fit&preset=M1&form=1&starts=5&intervals=0&calm_for=0";

/** The scenario in the address, once that has this key. */
async function linked(page, pattern) {
  await hashMatches(page, pattern);
  return bcf.fromLink(page.url());
}

test("a field takes a unit, shows the value in its own, and the link stays in SI", async (t) => {
  const page = await site.openForm(t);
  for (const [name, text, shown, link] of [
    ["w", "640 Å", "64", /w=6.4e-8/],
    ["w", "81.6", "81.6", /w=8.16e-8/],
    ["w", "5.5e-8", "55", /w=5.5e-8/],
    ["T", "800 °C", "1073.15", /T=1073.15/],
    ["G", "0.0468 um/h", "0.05", /G=0.05(&|$)/],
    ["D", "2e-4 cm²/s", "2e-8", /D=2e-8/],
    ["tau", "0,2 ms", "2e-4", /tau=2e-4/],
    ["miscut", "1°", "1", /w=2.979\d+e-8/],
  ]) {
    await enter(page, name, text);
    assert.equal(await field(page, name).inputValue(), shown, text);
    await hashMatches(page, link);
  }
  await field(page, "G_unit").selectOption("nm/min");
  await settle(page);
  assert.deepEqual([await field(page, "G").inputValue(), await page.textContent("[data-key=G] .unit")], ["0.78", "nm/min"]);
  await enter(page, "G", "0.156");
  close((await linked(page, /G=0.01&/)).G, 0.01, 1e-12);
  assert.match(await description(page, "steady"), /G \(nm\/min\)/);
});

test("a width with its unit is the one that is fitted", async (t) => {
  const page = await site.open(t, QUICK);
  await field(page, "w").fill("81.6 nm");
  await fit(page);
  const expected = bcf.fit({ model: "mixed", form: 1, starts: 5, intervals: false, scenario: { w: 8.16e-8 } });
  assert.match(await page.textContent("#fit-premises"), /w.=.81\.6.nm/);
  const found = await linked(page, /ell=/);
  close(found.D * found.rho_eq * found.ell ** 3, expected.parameters.D_rho_ell3.value, 1e-3);
});

test("nothing runs over a refused entry, wherever it is, and nothing discards it", async (t) => {
  const page = await site.open(t, QUICK);
  await unfold(page, "Search, errors and bounds");
  await page.locator(".data-table summary").first().click();
  const inputs = [field(page, "w"), field(page, "kB_plus"), field(page, "starts"), field(page, "calm_for"), page.getByLabel("Upper bound of D/κ+B"), page.getByLabel("f, row 2")];
  for (const [index, input] of inputs.entries()) {
    const before = await input.inputValue();
    await input.fill("81.6 kg");
    for (const name of ["Fit", "Refine", "Fit every model in every form", "Share", "Export", "Add a row"]) await button(page, name).click();
    await field(page, "form").selectOption(String(2 + (index % 2)));
    await page.getByLabel("Use row 1").first().click();
    await enter(page, "f0", `0.4${index}`);
    assert.match(await page.textContent("#refused p"), /Nothing was done, because “81.6 kg” was refused/);
    assert.deepEqual([await input.inputValue(), await page.textContent("#fit-status"), await page.locator("dialog[open]").count()], ["81.6 kg", "", 0]);
    await button(page, "Put back what was there").click();
    await settle(page);
    assert.deepEqual([await input.inputValue(), await page.locator("#refused:visible, .error:not(:empty)").count()], [before, 0]);
  }
  await fit(page);
  assert.ok(await page.isVisible("#answer"));
});

test("text that is typed back to what it was counts, though other text was tried meanwhile", async (t) => {
  const page = await site.open(t, QUICK);
  await field(page, "w").fill("8");
  await hashMatches(page, /w=8e-9/);
  await field(page, "w").fill("57.3");
  await fit(page);
  assert.match(await page.textContent("#fit-premises"), /w.=.57\.3.nm/);
});

test("an absurd value is queried, and can be insisted on", async (t) => {
  const page = await site.openForm(t);
  await enter(page, "w", "57 m");
  assert.match(await page.textContent("[data-key=w] .error"), /57.0 m is far from any real sample.*Is the unit right\?/);
  assert.doesNotMatch(page.url(), /w=/);
  await button(page, "Use it anyway").click();
  await hashMatches(page, /w=57(&|$)/);
  assert.equal(await field(page, "w").inputValue(), "57 m");
});

test("bounds take units, and keep the digits of a cell that was not touched", async (t) => {
  const page = await site.open(t, `${QUICK}&bounds=D_over_kB_plus:1.23456789012e-9:inf`);
  await unfold(page, "Search, errors and bounds");
  await enter(page, page.getByLabel("Upper bound of D/κ+B"), "0.5 µm");
  await hashMatches(page, /bounds=D_over_kB_plus:1.23456789012e-9:5e-7/);
  assert.equal(await page.getByLabel("Upper bound of D/κ+B").inputValue(), "500");
});

test("the sample sets ρ₀, w and the monolayer, marks what is borrowed, and outlasts a preset", async (t) => {
  const page = await site.openForm(t);
  const assumed = () => page.locator(".field:has(.assumed:visible)").evaluateAll((all) => all.map((each) => each.dataset.key));
  assert.deepEqual(await assumed(), []);
  await page.locator("#crystal").selectOption("AlN");
  await enter(page, "miscut", "0.3");
  await field(page, "preset").selectOption("SM1");
  const scenario = await linked(page, /preset=SM1/);
  close(scenario.rho0, 2 / (Math.sqrt(3) * 3.112e-10 ** 2), 5e-4);
  close(scenario.w, 4.982e-10 / Math.sin((0.3 * Math.PI) / 180), 1e-12);
  assert.deepEqual(await assumed(), ["T", "F", "tau", "D", "rho_eq"]);
  assert.match(await page.textContent("#sample-card .sources"), /c\/2 = 0.2491.nm.*0.897 µm\/h.*Vurgaftman/s);
  await enter(page, "a", "3.08 Å");
  assert.deepEqual([await page.inputValue("#crystal"), await field(page, "rho0").inputValue()], ["own", "1.217e19"]);
});
