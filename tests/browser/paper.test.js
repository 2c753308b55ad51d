// From a lab's workbook to a journal's figure.

import assert from "node:assert/strict";
import test from "node:test";
import { fileURLToPath } from "node:url";
import { PNG } from "pngjs";
import { DIST, button, canvas, download, enter, exported, field, fit, give, hashMatches, picture, previewed, settle, useSite } from "../support/site.js";

const site = useSite();

/** What www/examples/aln.py made the synthetic workbook from. */
const TRUTH = {
  D_over_kA_plus: 2e-9,
  D_over_kA_minus: 4e-7,
  D_over_kA_zero: 4e-7,
  D_over_kB_plus: 2e-8,
  D_over_kB_minus: 4e-7,
  D_over_kB_zero: 1e-8,
  D_rho_ell3: 5e-23,
  f0: 0.44,
  D_rho_M0: 0,
};

async function boxOf(page, plot) {
  await canvas(page, plot).scrollIntoViewIfNeeded();
  return canvas(page, plot).boundingBox();
}

/** Finds a measured point by its read-out, and clicks it. */
async function clickPoint(page, plot, reading) {
  const box = await boxOf(page, plot);
  const mark = page.locator(`[data-plot="${plot}"] .reading`);
  for (let x = 60; x < box.width; x += 12) {
    for (let y = 50; y < box.height; y += 24) {
      await page.mouse.move(box.x + x, box.y + y);
      if (!reading.test(await mark.textContent()) || (await mark.isHidden())) continue;
      const point = await mark.boundingBox();
      return page.mouse.click(point.x + point.width / 2, point.y + point.height / 2);
    }
  }
  assert.fail(`no point of ${plot} reads ${reading}`);
}

async function drag(page, plot, from, to) {
  const box = await boxOf(page, plot);
  const move = ([x, y]) => page.mouse.move(box.x + x * box.width, box.y + y * box.height, { steps: 3 });
  await move(from);
  await page.mouse.down();
  await move(to);
  await page.mouse.up();
  await settle(page);
}

test("a grower's workbook gives the truth within its errors, and a figure, with nothing converted by hand", async (t) => {
  const page = await site.open(t, "#v=1&view=fit");
  await page.selectOption("#crystal", "AlN");
  await enter(page, "T", "1100 °C");
  await give(page, fileURLToPath(new URL("aln-synthetic.xlsx", DIST)));
  await previewed(page);
  assert.deepEqual(await page.locator(".import h3 input").evaluateAll((all) => all.map((tick) => tick.checked)), [false, true, true]);
  await button(page, "Replace the data").click();
  await fit(page);
  assert.match(await page.textContent("#fit-summary"), /poor fit.*One point is 12 σ off.*G = 0.03 µm\/h, miscut 0.8°/);

  await clickPoint(page, "steady-2", /G = 0.0300 µm\/h.*f = 0.681/s);
  await page.waitForSelector("#fit-stale:visible");
  await fit(page);
  assert.match(await page.textContent("#fit-summary"), /89 points.*agrees with the data/);
  assert.match(await page.textContent("#fit-premises"), /Sample: AlN.*Borrowed from GaN/);
  const rows = (await download(page, button(page, "Parameters as CSV"))).bytes.toString().trim().split("\n").slice(1).map((line) => line.split(","));
  assert.deepEqual(rows.map((row) => row[0]), Object.keys(TRUTH));
  for (const [key, , , , , lower, upper] of rows) {
    assert.ok((lower || upper) && Number(lower || -Infinity) < TRUTH[key] && TRUTH[key] < Number(upper || Infinity), `${key}: ${lower} to ${upper}`);
  }
  assert.match((await download(page, button(page, "Parameters as LaTeX"))).bytes.toString(), /Measurements left out: 1.*\\begin\{tabular\}.*\$>\$/s);
  assert.match((await download(page, button(page, "Save the report as text"))).bytes.toString(), /Left out of the fit\n.*row 10: f at G = 0.03 µm\/h/);

  await field(page, "together").check();
  await page.locator("[data-plot=steady-all]").getByRole("button", { name: "Axes" }).click();
  await page.getByLabel("Spacing of the x axis").selectOption("symlog");
  await enter(page, page.getByLabel("End of the x axis"), "150 nm/h");
  await enter(page, page.getByLabel("Width (mm)"), "12 cm");
  await enter(page, page.getByLabel("Font size (pt)"), "9");
  await page.getByLabel("Title", { exact: true }).fill("AlN <synthetic> & x_{1}");
  const [svg, png] = [await download(page, button(page, "Save SVG")), await download(page, button(page, "Save PNG"))];
  for (const part of ['width="120mm"', "AlN &lt;synthetic&gt; &amp; x_{1}", "µm/h", "miscut 0.6°", "miscut 1°", "left out"]) {
    assert.ok(svg.bytes.includes(part), part);
  }
  assert.equal(PNG.sync.read(png.bytes).width, Math.round((120 / 25.4) * 600));

  // Another browser has no kept fit, and so no bands, until it has fitted.
  const texts = (file) => file.bytes.toString().match(/<dc:source>.*<|(?<=>\n)[^<\n]+(?=\n<\/text)/g).filter((text) => !/band/.test(text));
  for (const file of [svg, png]) {
    const elsewhere = await site.open(t);
    await give(elsewhere, ["figure", file.bytes]);
    const again = await exported(elsewhere, "[data-plot=steady-all]", "SVG");
    assert.equal(await elsewhere.textContent("#chi2"), await page.textContent("#chi2"));
    assert.deepEqual(texts(again), texts(svg));
  }
});

test("the worked example sets its sample, and says that it is synthetic", async (t) => {
  const page = await site.open(t, "#v=1&view=fit");
  await button(page, "Worked example: synthetic AlN").click();
  await button(page, "Replace the data").click();
  await hashMatches(page, /c=4.982e-10&T=1373.15.*G_unit=um\/h.*data=steady@Gw@4.982e-10:aln-synthetic/);
});

test("a drag zooms, the link keeps that, and Reset undoes it", async (t) => {
  const page = await site.open(t);
  const whole = await picture(page, "steady");
  await drag(page, "steady", [0.4, 0.3], [1.2, 0.6]);
  await hashMatches(page, /axes=steady:x::0.00\d{1,3}:0.01\d{0,3},steady:y::0.\d{1,3}:0.\d{1,3}$/);
  const zoomed = await picture(page, "steady");
  assert.notEqual(zoomed, whole);
  assert.equal(await picture(await site.open(t, new URL(page.url()).hash), "steady"), zoomed);
  await button(page, "Reset the axes").click();
  await settle(page);
  assert.equal(await picture(page, "steady"), whole);

  await drag(page, "dynamics", [0.3, 0.5], [0.6, 0.5]);
  assert.ok(await page.locator(".reset:visible").count() === 0 && (await page.inputValue(".player input")) !== "0");
  await page.keyboard.down("Shift");
  await drag(page, "dynamics", [0.3, 0.5], [0.6, 0.5]);
  await hashMatches(page, /axes=dynamics:x::\d+:\d+$/);
});

test("limits and sizes that cannot be are refused, and nothing is saved over them", async (t) => {
  const page = await site.open(t);
  page.on("download", () => assert.fail("a file was saved"));
  await page.locator("[data-plot=steady]").getByRole("button", { name: "Axes" }).click();
  await page.getByLabel("Spacing of the x axis").selectOption("log");
  for (const [label, text, error, cause] of [
    ["Start of the x axis", "-1", "#axes-error", /above 0/],
    ["End of the y axis", "1 nm", "#axes-error", /1 nm/],
    ["Width (mm)", "8.5", "#paper-error", /from 30 to 300 mm/],
    ["Font size (pt)", "30", "#figure-error", /no room/],
  ]) {
    await enter(page, page.getByLabel(label), text);
    assert.match(await page.textContent(error), cause);
    await button(page, "Save SVG").click();
    await enter(page, page.getByLabel(label), "");
    assert.equal(await page.textContent(error), "");
  }
});
