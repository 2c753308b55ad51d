import assert from "node:assert/strict";
import test from "node:test";
import { bcf, dataPath, traceCsv } from "../support/api.js";
import { blankPlots, button, download, enter, exported, field, fit, give, hashMatches, previewed, ready, settle, unfold, useSite } from "../support/site.js";

const site = useSite();
const FIT = "#v=1&view=fit";

test("with nothing required, Fit finds the closest minimum, says what is wrong with it, and offers the calm one", async (t) => {
  const page = await site.open(t, `${FIT}&valid_only=0&calm_for=0`);
  assert.equal(await page.locator("#residuals tr").count(), 10);
  await fit(page);
  assert.equal(await page.textContent("#chi2"), "χ² = 18.79");
  assert.match(await page.textContent("#fit-summary"), /poor.*exact model gives χ².=.27\d.*second width/s);
  assert.match(await page.textContent("#fit-warnings"), /attach before they evaporate, which is not so.*τ.=.*steps bunch/s);
  assert.match(await page.textContent("#minima"), /18\.7919\.1324\.34.*> \d+ µm/);
  await unfold(page, "Profiles");
  await page.waitForSelector("#profile-plots .card:nth-child(9)");
  const csv = await exported(page, "#fit-plots", "CSV");
  assert.match(csv.bytes.toString(), /68 % band/);
  assert.deepEqual(await blankPlots(page), []);

  const report = JSON.parse((await download(page, button(page, "Save it as JSON"))).bytes);
  assert.deepEqual(JSON.parse(JSON.stringify(bcf.fit(report.request))), report);
  assert.match((await download(page, button(page, "Save the report as text"))).bytes.toString(), /seed 1.*0\.0127,0\.868,0\.011/s);

  await unfold(page, "Minima");
  await button(page, "Overlay minimum 3").click();
  await page.waitForSelector("#next-box:visible");
  assert.match(await page.textContent("#next-best"), /Most telling: .* σ apart/);
  await fit(page, "Mine stayed evenly spaced for 10000 s: fit again");
  assert.deepEqual([await page.textContent("#chi2"), await page.isChecked("#calm"), await page.isVisible("#fit-calm")], ["χ² = 21.74", true, false]);
  await button(page, "Adopt minimum 5").click();
  await page.waitForSelector("#chi2:text('19.13')");
});

test("the time that the steps stayed evenly spaced is on for the GaN data alone, and can be typed", async (t) => {
  const page = await site.open(t, `${FIT}&starts=20&intervals=0`);
  assert.deepEqual([await page.isChecked("#calm"), await field(page, "calm_for").inputValue(), await field(page, "valid_only").isChecked()], [true, "10000", true]);
  await enter(page, "calm_for", "-5");
  assert.match(await page.textContent("#calm-error"), /above 0/);
  await enter(page, "calm_for", "1e3");
  await fit(page);
  assert.equal(await page.textContent("#chi2"), "χ² = 20.86");
  await field(page, "fit_model").selectOption("diffusion");
  await page.waitForSelector("#calm-undecided:visible");
  await fit(page);
  assert.match(await page.textContent("#fit-summary"), /evenly spaced is undetermined/);

  const other = await site.open(t, `${FIT}&data=steady:mine,0:0.5:0.1`);
  assert.equal(await other.isChecked("#calm"), false);
  await other.check("#calm");
  await hashMatches(other, /calm_for=10000/);
});

test("a fit that cannot keep to the model's assumptions is shown with the one that fails", async (t) => {
  const page = await site.open(t, `${FIT}&rho_eq=5e18&starts=5`);
  await fit(page);
  assert.match(await page.textContent("#fit-warnings"), /breaks the constraint that the model's assumptions hold.*assumes that adatoms .*which is not so/);
  assert.deepEqual([await page.isChecked("[name=valid_only]"), await page.isVisible("#fit-stale")], [true, false]);
});

test("Refine starts from the current values, within the user's bounds", async (t) => {
  const page = await site.open(t, `${FIT}&preset=SD3&calm_for=0`);
  await fit(page, "Refine");
  assert.equal(await page.textContent("#chi2"), "χ² = 19.13");
  await unfold(page, "Search, errors and bounds");
  await enter(page, page.getByLabel("Fix f⁰"), "7");
  assert.match(await page.textContent("#constraint-error"), /f0: must be/);
  await enter(page, page.getByLabel("Fix f⁰"), "0.3");
  await hashMatches(page, /bounds=f0:0.3/);
  await fit(page, "Refine");
  assert.equal(await field(page, "f0").inputValue(), "0.3");
});

test("a long search shows progress, leaves the page alive, and can be cancelled", async (t) => {
  const page = await site.open(t, `${FIT}&fit_model=exact&starts=100000&calm_for=0`);
  await button(page, "Fit").click();
  await page.waitForFunction(() => document.getElementById("fit-progress").value > 0);
  await enter(page, "kB_plus", "0.7");
  await button(page, "Cancel").click();
  assert.equal(await page.textContent("#fit-status"), "Cancelled.");
  await field(page, "fit_model").selectOption("mixed");
  await fit(page, "Refine");
  assert.equal(await page.textContent("#chi2"), "χ² = 24.34");
});

test("models are compared in one table, best AIC first", async (t) => {
  const page = await site.open(t, FIT);
  await fit(page, "Fit every model in every form");
  const rows = await page.locator("#comparison tr").allInnerTexts();
  assert.match(rows[0], /^simplified, form 3\s+21\.74\s+8\s+2\s.*hold\s+yes.*18\.79: bunches/s);
  assert.match(await page.innerText("#comparison-failures"), /^mixed, form 1: no parameters.*25\.07.*bunch/);
  assert.equal(rows.length + (await page.locator("#comparison-failures li").count()), 12);
  assert.ok(rows.slice(3).every((row) => /^(diffusion|attachment).*undetermined/s.test(row)));
  await page.uncheck("#calm");
  await page.waitForSelector("#comparison-box", { state: "hidden" });
  await fit(page, "Fit every model in every form");
  assert.match(await page.innerText("#comparison tr"), /^mixed, form 1\s+25\.07\s+4\s+6\s.*33\.1\s+34\.3\s+hold/);
});

test("files are shown before they are used; a refused one changes nothing; a reload keeps the data", async (t) => {
  const page = await site.open(t, FIT);
  const before = await page.textContent("#chi2");
  await give(page, dataPath("refused/text-in-a-number.csv"));
  await page.waitForSelector(".import .error:text('Line 5')");
  assert.ok(await page.isHidden("#import-accept"));
  await give(page, ...["steady", "traces"].map((name) => dataPath(`synthetic-two-widths/${name}.csv`)));
  await page.waitForSelector(".import:has-text('120 rows of f(t) traces')");
  assert.equal(await page.textContent("#chi2"), before);
  await button(page, "Replace the data").click();
  await hashMatches(page, /data=steady:steady.csv/);
  await page.reload();
  await ready(page);
  assert.match(await page.textContent("#residual-pages"), /of 138/);
  await button(page, "Extract t₈₀, t₅₀ and t₂₀ from the traces").click();
  await button(page, "Add to the data").click();
  await page.waitForSelector(".data-table:has-text('11 rows of characteristic times, 11 left out')");
});

test("pasted cells without σ ask for one, and cells are edited in place", async (t) => {
  const page = await site.open(t, FIT);
  await page.fill("#paste", "G\tf\n0\t0,5\n0,01\t0,8\n");
  await enter(page, page.getByLabel("σ for every row"), "0.02");
  await button(page, "Replace the data").click();
  await page.locator(".data-table summary").click();
  await enter(page, page.getByLabel("f, row 2"), "8");
  assert.match(await page.textContent(".data-table .error"), /row 2: f must be from 0 to 1/i);
  await enter(page, page.getByLabel("f, row 2"), "0.75");
  await button(page, "Add a row").click();
  await button(page, "Remove row 1").click();
  await settle(page);
  assert.equal((await download(page, button(page, "Save as CSV"))).bytes.toString(), "G (ML/s),f,sigma\n0.01,0.75,0.02\n0.01,0.75,0.02\n");
  assert.equal(bcf.readTable((await download(page, button(page, "Times"))).bytes).kind, "times");
});

test("a dropped file is read, and its name stays text", async (t) => {
  const page = await site.open(t);
  const name = "<img src=x>&a=b,_{1}.csv";
  const transfer = await page.evaluateHandle((name) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["G,f,sigma,<b>note</b>\n0,0.5,0.1,x"], name));
    return transfer;
  }, name);
  await page.dispatchEvent("main", "drop", { dataTransfer: transfer });
  await previewed(page);
  assert.match(await page.textContent(".import ul"), /<b>note<\/b>/);
  await button(page, "Add to the data").click();
  await hashMatches(page, /data=/);
  await page.reload();
  assert.equal(await page.textContent(".data-table:last-child .name"), name);
});

test("data too large for the link survive a reload and a project file", async (t) => {
  const page = await site.open(t, `${FIT}&preset=SM1&tau=inf`);
  await give(page, ["long.csv", traceCsv(100_000)]);
  await button(page, "Add to the data").click();
  await hashMatches(page, /data=stored:/);
  await page.waitForSelector("#residual-pages:has-text('of 100010')", { state: "attached" });
  const chi2 = await page.textContent("#chi2");
  await button(page, "Share").click();
  await page.waitForSelector("#share-warning:has-text('too large')");
  const project = await download(page, button(page, "Save the project"));
  await page.reload();
  await page.waitForSelector("#residual-pages:has-text('of 100010')", { state: "attached" });

  const elsewhere = await site.open(t, new URL(page.url()).hash);
  await elsewhere.waitForSelector("#notices:has-text('project file')");
  await give(elsewhere, ["broken.json", "{"]);
  await elsewhere.waitForSelector("#notices:has-text('not JSON')");
  await give(elsewhere, [project.name, project.bytes]);
  await elsewhere.waitForSelector("#residual-pages:has-text('of 100010')", { state: "attached" });
  assert.deepEqual([await elsewhere.textContent("#chi2"), await field(elsewhere, "tau").inputValue()], [chi2, "inf"]);
});

test("a project file of format 1 opens whole", async (t) => {
  const page = await site.open(t, FIT);
  await give(page, dataPath("project-v1.json"));
  await hashMatches(page, /data=/);
  const link = "#v=1&preset=A1&tau=inf&G=0.005&K_W0=0.09&seed=7&view=fit&form=1&recipe=100:0,50:0:0.01&overlay=SD3&bounds=f0:0.3:inf&data=steady:run_1,0:0.5:0.1:4e-8";
  assert.deepEqual([new URL(page.url()).hash, await page.textContent("#notices")], [link, ""]);
});

test("a worker that dies is reported, and the next fit works", async (t) => {
  const page = await site.open(t, `${FIT}&preset=M1&form=1&calm_for=0`);
  await fit(page);
  // Once the posterior is in, the workers are idle, and the next fit keeps them.
  await page.waitForSelector("#fit-summary:has-text('Growth widens')");
  await Promise.all(page.workers().map((worker) => worker.evaluate(() => void (self.onmessage = () => new WebAssembly.Module(new Uint8Array(1))))));
  await fit(page);
  assert.match(await page.textContent("#fit-status"), /worker stopped/);
  await fit(page);
  assert.equal(await page.textContent("#chi2"), "χ² = 25.07");
});
