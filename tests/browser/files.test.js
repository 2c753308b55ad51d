// Files on their way into the page, and data that are too large for a link.

import assert from "node:assert/strict";
import test from "node:test";
import { bcf, dataPath, traceCsv } from "../support/api.js";
import { blankPlots, button, download, enter, field, give, hashMatches, previewed, ready, settle, unfold, useSite } from "../support/site.js";

const site = useSite();
const FIT = "#v=1&view=fit";

async function paste(page, text) {
  await page.fill("#paste", text);
  await page.locator("#paste").blur();
  await previewed(page);
}

/** Takes the preview, and gives the `data` of the address. */
async function taken(page, name = "Replace the data") {
  await previewed(page);
  await button(page, name).click();
  await hashMatches(page, /data=/);
  return page.url().split("data=")[1];
}

test("the reader is loaded with the first table, and a failure to load it can be got over", async (t) => {
  const page = await site.blank(t);
  const asked = [];
  page.on("request", (request) => asked.push(request.url()));
  await page.goto(site.url + FIT);
  await ready(page);
  assert.ok(!asked.some((url) => /reader-worker|xlsx/.test(url)));
  await page.route("**/reader-worker_bg.wasm", (route) => route.fulfill({ status: 503 }), { times: 1 });
  await give(page, dataPath("gan/steady.csv"));
  await page.waitForSelector(".import .error:has-text('could not be loaded')");
  await give(page, dataPath("gan/steady.csv"));
  await page.waitForSelector(".import:has-text('4 rows of steady states')");
  assert.equal(await page.locator(".import").count(), 1);
});

test("columns and units are set by hand where the headings say nothing", async (t) => {
  const page = await site.open(t, FIT);
  await paste(page, "a;b;c;d\n0;45;7;1,5\n0,0936;80;8;2\n");
  for (const [heading, meaning, unit] of [["a", "G", "µm/h"], ["b", "f", "%"], ["d", "sigma", "%"]]) {
    await page.getByLabel(`Meaning of ${heading}`).selectOption(meaning);
    await enter(page, page.getByLabel(`Unit of ${heading}`), unit);
  }
  assert.equal(await taken(page), "steady!varies.c@G@5.2e-10:Pasted_text,0:0.45:0.015,0.1:0.8:0.02");
});

test("a row that is marked as a comment, and a line that is no row, are asked about", async (t) => {
  const page = await site.open(t, FIT);
  await paste(page, "G,f,sigma\n0,0.45,0.01\n#0.005,0.7,0.01\n0.01,#DIV/0!,0.01\n0.02,0.9,0.01\n");
  await page.getByLabel("Rows that are marked as comments").selectOption("leave");
  await button(page, "Skip line 4").click();
  assert.equal(await taken(page), "steady:Pasted_text,0:0.45:0.01,x0.005:0.7:0.01,0.02:0.9:0.01");
});

test("a bare σ for all rows is in the unit of the file's times", async (t) => {
  const page = await site.open(t, FIT);
  await paste(page, "G_from,G_to,level,t (min)\n0,0.01,0.5,5\n");
  await enter(page, page.getByLabel("σ for every row"), "0.5");
  assert.equal(await taken(page), "times:Pasted_text,0:0.01:0.5:300:30");
});

test("what was typed just before Replace is in the data, or stops it", async (t) => {
  const page = await site.open(t, FIT);
  await paste(page, "G,f,sigma\n0,0.5,0.1\n");
  await unfold(page, "by hand");
  await page.getByLabel("Miscut for every row").fill("half");
  await button(page, "Replace the data").click();
  await page.waitForSelector(".import .error:has-text('half')");
  assert.doesNotMatch(page.url(), /data=/);
  await enter(page, page.getByLabel("Miscut for every row"), "1");
  await previewed(page);
  await page.getByLabel("Miscut for every row").fill("0.52°");
  await button(page, "Replace the data").click();
  await hashMatches(page, /0:0.5:0.1:5.7296\d+e-8$/);
});

test("a trace that starts late is asked for its switch", async (t) => {
  const page = await site.open(t, FIT);
  await paste(page, `G_from,G_to,t,f,sigma\n${[0, 1, 2, 3, 4, 5].map((step) => `0,0.01,${3600 + 60 * step},0.${5 + (step >> 1)},0.01`).join("\n")}`);
  assert.match(await page.textContent(".import .error"), /switch/);
  await enter(page, page.locator(".asked").getByLabel("Time of the switch"), "61 min");
  assert.match(await taken(page), /,0:0.01:-60:0.5:0.01,0:0.01:0:0.5:/);
});

test("a fit waits for what was given; a refused file stays listed and cannot replace what was taken", async (t) => {
  const page = await site.open(t, FIT);
  await give(page, ["good.csv", "G,f,sigma\n0,0.5,0.1"], ["bare.csv", "G,f\n0.01,0.8"]);
  await page.waitForSelector(".import:has-text('not read')");
  await button(page, "Fit").click();
  assert.deepEqual([await page.isVisible("#import-reminder"), await page.textContent("#fit-status")], [true, ""]);
  assert.equal(await taken(page), "steady:good.csv,0:0.5:0.1");
  await enter(page, page.getByLabel("σ for every row"), "0.02");
  await previewed(page);
  assert.ok(await page.isHidden("#import-replace"));
  await button(page, "Add to the data").click();
  await hashMatches(page, /good.csv,0:0.5:0.1;steady:bare.csv,0.01:0.8:0.02$/);
});

test("two files of one name both wait, and a table that is in the data is not added again", async (t) => {
  const page = await site.open(t, FIT);
  for (const f of [0.5, 0.6, 0.6]) {
    await give(page, ["run.csv", `G,f,sigma\n0,${f},0.1`]);
    await page.waitForSelector(`#imports[aria-busy=false] td:text("${f}")`);
  }
  assert.equal(await taken(page), "steady:run.csv,0:0.5:0.1;steady:run.csv_~282~29,0:0.6:0.1");
  await give(page, ["copy.csv", "G,f,sigma\n0,0.5,0.1"]);
  await button(page, "Add to the data").click();
  assert.match(await page.textContent("#data-error"), /“copy.csv” is in the data already, as “run.csv”/);
});

test("thicknesses and miscuts come out the same whether the crystal is chosen before, during or after", async (t) => {
  const found = [];
  for (const moment of [0, 1, 2]) {
    const page = await site.open(t, FIT);
    const choose = (now) => now === moment && page.selectOption("#crystal", "AlN");
    await choose(0);
    await paste(page, "G (µm/h),miscut (deg),f,sigma\n0.3,0.25,0.8,0.01\n");
    await choose(1);
    await taken(page);
    await choose(2);
    await hashMatches(page, /@4.982e-10:/);
    found.push(page.url().split("data=")[1]);
    await settle(page);
    assert.equal(await field(page, "miscut").inputValue(), "0.25");
  }
  assert.deepEqual(found.slice(1), [found[0], found[0]]);
});

test("a file is known by its content, and a saved one has its type", async (t) => {
  const page = await site.open(t, `${FIT}&preset=SM1`);
  await page.evaluate(() => {
    const { createObjectURL } = URL;
    URL.createObjectURL = (blob) => ((globalThis.lastType = blob.type), createObjectURL(blob));
  });
  const saved = async (name) => ({ ...(await download(page, button(page, name))), type: await page.evaluate(() => globalThis.lastType) });
  assert.equal((await saved("Times")).type, "text/csv");
  await button(page, "Export").click();
  assert.deepEqual([(await saved("Save SVG")).type, (await saved("Save PNG")).type], ["image/svg+xml", "image/png"]);
  await page.keyboard.press("Escape");
  await button(page, "Share").click();
  const project = await saved("Save the project");
  assert.equal(project.type, "application/json");

  const elsewhere = await site.open(t, FIT);
  await give(elsewhere, ["download (3).txt", project.bytes], ["table.json", "G,f,sigma\n0,0.5,0.1"]);
  await elsewhere.waitForSelector(".import:has-text('1 row of steady states')");
  assert.deepEqual([await field(elsewhere, "preset").inputValue(), await elsewhere.locator(".import").count()], ["SM1", 1]);
  await give(elsewhere, ["other.svg", "<svg></svg>"]);
  await elsewhere.waitForSelector("#notices:has-text('no link of Terrace Lab')");
});

test("a link whose table could not travel says so, and shows no other data", async (t) => {
  const page = await site.open(t, FIT);
  await give(page, ["long.csv", traceCsv(400)]);
  await taken(page);
  await button(page, "Share").click();
  await page.waitForSelector("#share-warning:visible");
  const embed = (await page.inputValue("#embed-code")).split('"')[1].replaceAll("&amp;", "&");
  for (const link of [await page.inputValue("#share-link"), embed]) {
    const elsewhere = await site.open(t, new URL(link).hash);
    await elsewhere.waitForSelector("#notices:has-text('data of this link are missing')");
    assert.doesNotMatch((await elsewhere.innerText("#main")) + (await elsewhere.locator("canvas").first().getAttribute("aria-label")), /GaN (steady|data are)|X-ray|χ² = /);
    assert.throws(() => bcf.fromLink(link), /project file/);
    if (link === embed) continue;
    await enter(elsewhere, "f0", "0.3");
    await hashMatches(elsewhere, /f0=0.3.*data=stored:/);
  }
});

test("editing a large table in one tab drops neither another tab's table nor one that both have open", async (t) => {
  const first = await site.open(t, FIT);
  async function tab(fragment) {
    const page = await first.context().newPage();
    await page.goto(site.url + fragment);
    await ready(page);
    return page;
  }
  const has = (page, rows) => page.waitForSelector(`.data-table:has-text('${rows} rows')`);
  await give(first, ["first.csv", traceCsv(400)]);
  await taken(first);
  const second = await tab(FIT);
  await give(second, ["second.csv", traceCsv(500)]);
  await taken(second);
  const third = await tab(new URL(second.url()).hash);
  await has(third, 500);
  await second.bringToFront();
  await unfold(second, "second.csv");
  const drafts = [];
  for (let edit = 0; edit < 12; edit++) {
    const before = second.url();
    await enter(second, second.getByLabel("f, row 1", { exact: true }), `0.1${edit}1`);
    await second.waitForURL((url) => url.href !== before);
    drafts.push(new URL(second.url()).hash);
  }
  for (const [page, rows] of [[first, 400], [second, 500], [third, 500]]) {
    await page.reload();
    await has(page, rows);
  }
  await (await tab(drafts[0])).waitForSelector("#notices:has-text('missing')");
});

test("the preview plots every row, and gives the range of each column in its unit", async (t) => {
  const page = await site.open(t, "#v=1&view=fit");
  const rows = Array.from({ length: 12 }, (_, row) => `${[0.5, 0.8][row % 2]},${row === 9 ? 60 : 0.1 * (row + 1)},${0.5 + 0.02 * row},0.01,${row === 0 ? "yes" : "no"}`);
  await give(page, ["wafers.csv", ["Miscut (deg),G (um/h),f,sigma,left out", ...rows].join("\n")]);
  await previewed(page);
  await settle(page);
  const cells = (row) => page.locator(`.understood ${row}`).locator("th, td").allTextContents();
  assert.deepEqual(await cells("thead tr"), ["Row", "G (µm/h)", "f", "sigma", "miscut (°)"]);
  assert.deepEqual(await cells("tfoot tr"), ["Least", "0.2", "0.52", "0.01", "0.5", "Greatest", "60", "0.72", "0.01", "0.8"]);
  assert.equal((await cells("tbody tr:first-child"))[0], "1, left out");
  assert.match(await page.locator(".overview canvas").getAttribute("aria-label"), /steady f against growth rate G \(µm\/h\)\. 12 rows of steady states, 1 left out/);
  assert.deepEqual(await blankPlots(page), []);
  await button(page, "Discard").click();
  await settle(page);
  assert.equal(await page.locator(".overview").count(), 0);
});
