import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import test from "node:test";
import jsQR from "jsqr";
import { PNG } from "pngjs";
import { bcf } from "../support/api.js";
import { DIST, blankPlots, button, download, enter, exported, field, fit, hashMatches, ready, settle, useSite } from "../support/site.js";

const site = useSite();

test("every piece of state survives the link, which the QR code holds", async (t) => {
  const hash =
    "#v=1&preset=SM2&kB_plus=0.123456789012345&G=0.002&seed=5&view=fit&versus=1&form=1&scale_errors=1&recipe=100:0,50:0:0.01&overlay=SD3&bounds=f0:0.3:0.6&data=steady:a,0:0.5:0.1";
  const page = await site.open(t, hash);
  await button(page, "Share").click();
  await settle(page);
  assert.equal(await page.inputValue("#share-link"), site.url + hash);
  await page.click("#qr");
  const image = PNG.sync.read(await page.locator("#qr").screenshot());
  assert.equal(jsQR(new Uint8ClampedArray(image.data), image.width, image.height).data, site.url + hash);
  assert.match(await page.inputValue("#citation"), /G\. Ju.*arXiv:2010\.09575/);
});

test("a long link warns and offers the project file", async (t) => {
  const page = await site.open(t, `#v=1&data=steady:${",0.001234:0.5678:0.01".repeat(100)}`);
  await button(page, "Share").click();
  await page.waitForSelector("#share-warning:has-text('2000')");
  assert.equal(JSON.parse((await download(page, page.locator("#share-warning button"))).bytes).data[0].rows.length, 100);
});

test("mangled links open; damaged, unknown and newer parts are named and the rest loads", async (t) => {
  assert.equal(await field(await site.open(t, `#${encodeURIComponent("v=1&F=1e+17")}`), "F").inputValue(), "1e17");
  const page = await site.open(t, "#v=2&w=wide&<i>colour=1&kB_plus=0.9");
  assert.match(await page.textContent("#notices"), /<i>colour.*newer Terrace Lab.*w: “wide”/s);
  assert.deepEqual([await field(page, "kB_plus").inputValue(), await blankPlots(page)], ["0.9", []]);
});

test("every link in the docs opens with all its plots", async (t) => {
  const docs = new URL("../../docs/", import.meta.url);
  const text = readdirSync(docs).filter((name) => name.endsWith(".md")).map((name) => readFileSync(new URL(name, docs), "utf8")).join("");
  const links = new Set(text.match(/#v=1&[\w&=.,:;*+-]+/g));
  assert.ok(links.size > 12);
  const page = await site.open(t);
  for (const link of links) {
    await page.goto(site.url + link.replaceAll("&amp;", "&"));
    await settle(page);
    assert.deepEqual([await page.textContent("#notices"), await page.locator(".card[data-empty]:visible").count()], ["", 0], link);
  }
});

test("the embed code follows the chosen plots and controls, with a live preview", async (t) => {
  const page = await site.open(t, "#v=1&preset=SM1");
  await button(page, "Share").click();
  await page.locator('#embed-plots [value="crystal"]').uncheck();
  await page.locator('#embed-controls [value="kB_plus"]').check();
  await settle(page);
  assert.match(await page.inputValue("#embed-code"), /^<iframe src="http.*embed=1&amp;theme=light&amp;show=dynamics,steady&amp;controls=kB_plus,G" title=/);
  const preview = page.frameLocator("#embed-preview iframe");
  await preview.locator('[name="kB_plus"]').waitFor();
  assert.equal(await preview.locator("canvas").count(), 2);
});

test("with no clipboard, the text is selected instead", async (t) => {
  const page = await site.open(t);
  await page.evaluate(() => Object.defineProperty(navigator, "clipboard", { value: undefined }));
  await button(page, "Share").click();
  await settle(page);
  await button(page, "Copy the link").click();
  assert.match(await page.textContent("#copied"), /selected/);
  assert.equal(await page.evaluate(() => document.activeElement.selectionEnd), `${site.url}#v=1`.length);
});

test("each plot exports as PNG, SVG and CSV, with decimal points in any locale", async (t) => {
  const page = await site.open(t, "", { locale: "de-DE", colorScheme: "dark" });
  for (const plot of ["crystal", "dynamics", "steady", "rate", "density"]) {
    const save = (format) => exported(page, `[data-plot="${plot}"]`, format.toUpperCase());
    const image = PNG.sync.read((await save("png")).bytes);
    assert.ok(image.width === Math.round(((plot === "crystal" ? 175 : 85) / 25.4) * 600) && image.data[0] === 255, plot);
    const svg = (await save("svg")).bytes.toString();
    assert.equal(await page.evaluate((text) => new DOMParser().parseFromString(text, "image/svg+xml").querySelectorAll("parsererror").length, svg), 0);
    assert.match(svg, /<polyline.*<text/s);
    const csv = (await save("csv")).bytes.toString();
    assert.match(csv.split("\n")[0], /\((s|ML\/s|s⁻¹|m)\)/);
    if (plot !== "dynamics") continue;
    const rows = csv.split("\n").filter((line) => line.startsWith("Table I · G: ")).map((line) => line.split(",").slice(1, 3).map(Number));
    const expected = bcf.trajectory({}, rows[0][1], rows.map((row) => row[0]));
    assert.ok(rows.length > 100 && rows.every((row, index) => Math.abs(row[1] - expected[index]) < 1e-9));
  }
});

test("the offline file is offered, and fits from file://", async (t) => {
  const online = await site.open(t);
  await button(online, "Share").click();
  assert.equal((await download(online, online.locator("#offline-file"))).name, "terrace-lab.html");
  const page = await site.blank(t, { offline: true });
  await page.goto(new URL("terrace-lab.html#v=1&view=fit", DIST).href);
  await ready(page);
  await fit(page);
  assert.equal(await page.textContent("#chi2"), "χ² = 21.74");
  await enter(page, "f0", "0.3");
  await hashMatches(page, /f0=0.3&/);
  await button(page, "Worked example: synthetic AlN").click();
  await page.waitForSelector(".import:has-text('72 rows')");
});
