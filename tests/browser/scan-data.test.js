// From the table of scans to the data of a fit, and what a reload and a project file keep of them.

import assert from "node:assert/strict";
import test from "node:test";
import { dataFile } from "../support/api.js";
import { answer, drop, gsf, measured, scanRow } from "../support/scans.js";
import { blankPlots, button, canvas, download, enter, fit, give, ready, settle, useSite } from "../support/site.js";

const site = useSite();

async function openScan(t) {
  const page = await site.open(t, "#view=scan");
  await measured(page);
  return page;
}

async function label(page, name, wafer, rate) {
  await enter(page, scanRow(page, name).locator("[data-input=scan-wafer]"), wafer);
  await enter(page, scanRow(page, name).locator("[data-input=scan-rate]"), rate);
}

async function add(page) {
  await button(page, "Add to the data").click();
  await settle(page);
}

async function saveProject(page) {
  await button(page, "Share").click();
  const file = await download(page, page.locator("#share-files [data-action=project]"));
  await page.keyboard.press("Escape");
  return JSON.parse(file.bytes);
}

const tables = async (page) => (await saveProject(page)).data;

test("scans become one row for each wafer, replace the GaN data, count once and can be fitted", async (t) => {
  const page = await openScan(t);
  const scans = { a1: { wider: 0.75 }, a2: { wider: 0.75, seed: 2, downhill: 200 }, b: { wider: 0.58, w: 100e-9 }, c: { wider: 0.68, w: 150e-9 }, flat: { step: 0 } };
  await drop(page, ...Object.entries(scans).map(([name, options]) => [name, gsf(options)]));
  await label(page, "a1", "A", "0.01 µm/h");
  await label(page, "a2", "A", "");
  await label(page, "b", "B", "0");
  await add(page);
  assert.match(await page.textContent("#scan-add-error"), /^Nothing was added\. The growth rate is missing for “c”/);
  await label(page, "c", "", "fast");
  await add(page);
  assert.match(await page.textContent("#refused"), /“fast” was refused for “Growth rate of c”/);
  await label(page, "c", "", "0.002 µm/h");
  assert.match(await page.textContent("#scan-notes"), /not measured makes no row: “flat”/);
  assert.ok(await page.isVisible("#scan-replacing"));
  await add(page);
  assert.match(await page.textContent("#scan-standing"), /in the data as the table “AFM scans”, in place of “GaN steady states/);

  const [table, ...others] = await tables(page);
  assert.deepEqual([others, table.rows.map((row) => [row.wafer, row.wider])], [[], [["A", true], ["B", true], ["c", true]]]);
  for (const [row, truth, rate] of [[table.rows[0], { w: 120e-9, ...scans.a1 }, 0.01], [table.rows[1], scans.b, 0], [table.rows[2], scans.c, 0.002]]) {
    assert.ok(Math.abs(row.G - rate / 0.936) < 1e-9 && Math.abs(row.f - truth.wider) < 0.02 && Math.abs(row.w / truth.w - 1) < 0.05, JSON.stringify(row));
    assert.ok(row.sigma > 0 && row.sigma < 0.02 && row.sigma_w >= 0.02 * row.w && row.sigma_w < 0.04 * row.w, JSON.stringify(row));
  }
  await add(page);
  assert.deepEqual(await tables(page), [table]);

  await label(page, "b", "B2", "0");
  await page.getByRole("radio", { name: "Narrower" }).check();
  await settle(page);
  assert.match(await page.textContent("#scan-standing"), /differs from these rows/);
  assert.match(await page.textContent("#scan-notes"), /α is named in only 1 of the 2 scans of wafer “A”/);
  await button(page, "a2").click();
  await page.getByRole("radio", { name: "Narrower" }).check();
  await add(page);
  const [{ rows }] = await tables(page);
  assert.deepEqual(rows.map((row) => [row.wafer, row.wider]), [["A", undefined], ["B2", true], ["c", true]]);
  assert.ok(Math.abs(rows[0].f + table.rows[0].f - 1) < 1e-4);

  await button(page, "Open Fit").click();
  await page.selectOption("[name=fit_model]", "mixed");
  await page.selectOption("[name=form]", "1");
  await fit(page);
  assert.ok(await page.isVisible("#answer"), await page.textContent("#fit-status"));
});

test("the user's own tables stay beside the scans, and the example stays out of both", async (t) => {
  const page = await site.open(t, "#view=scan&data=steady:mine,0:0.5:0.1");
  await button(page, "Try a synthetic example").click();
  await measured(page);
  await add(page);
  assert.match(await page.textContent("#scan-add-error"), /not added to data of your own, such as “mine”/);
  await drop(page, ["a", gsf()]);
  await label(page, "a", "A", "0.01");
  await add(page);
  assert.deepEqual((await tables(page)).map((table) => [table.name, table.rows.length]), [["mine", 1], ["AFM scans", 1]]);
  await scanRow(page, "a").getByRole("checkbox").uncheck();
  await settle(page);
  await page.uncheck("#scan-keep");
  await add(page);
  const [table, ...others] = await tables(page);
  assert.deepEqual([table.name, table.rows[0].wafer, others], ["Synthetic example scan", "Synthetic example", []]);
});

test("names stay text in the table of scans and in its CSV, and the calibration widens the errors", async (t) => {
  const [page, name] = [await openScan(t), "=1+1 <img src=x> a_{b}.gsf"];
  await drop(page, [name, gsf()]);
  await label(page, name, "<b>@W_{1}</b>", "0.01");
  assert.equal(await page.textContent("#scan-preview tbody th"), "<b>@W_{1}</b>");
  assert.equal(await page.locator(":is(#scan-name, #scan-rows, #scan-preview) :is(img, sub, b)").count(), 0);
  await page.click("#scan-list summary");
  await enter(page, page.locator("#scan-calibration"), "10 %");
  const { w } = await answer(page);
  assert.ok(Math.abs(w[1] / w[0] - 0.1) < 0.005, String(w));
  const [head, line] = String((await download(page, button(page, "Save the table as CSV"))).bytes).split("\n");
  const row = Object.fromEntries(head.split(",").map((heading, index) => [heading, line.split(",")[index]]));
  assert.deepEqual([row.scan, row["G (ML/s)"], row.alternation], [`'${name}`, "0.01", "yes"]);
  assert.ok(Math.abs(row["w (m)"] / (1e-9 * w[0]) - 1) < 1e-3);
});

test("a reload and a project keep the results and settings of scans, and the file brings its image back", async (t) => {
  const [page, bytes] = [await openScan(t), gsf()];
  await drop(page, ["a.gsf", bytes]);
  await button(page, "Choose a region").click();
  await button(page, "Type numbers instead").click();
  await measured(page);
  await page.getByRole("radio", { name: "Wider" }).check();
  await label(page, "a.gsf", "W1", "0.3 µm/h");
  const [sentences, project] = [await page.textContent("#scan-sentences"), await saveProject(page)];
  assert.match(project.scans.note, /scans themselves are not in this file/);
  assert.ok(project.v === 1 && JSON.stringify(project).length < 20_000);

  const elsewhere = await site.open(t);
  await give(elsewhere, ["project.json", JSON.stringify(project)]);
  await elsewhere.waitForSelector("#notices:has-text('1 scan, but not the scans themselves')");
  await page.reload();
  await ready(page);
  for (const tab of [page, elsewhere]) {
    await measured(tab);
    assert.equal(await tab.textContent("#scan-sentences"), sentences);
    assert.match(await tab.textContent("#scan-image .problem"), /not the scan itself\. Open “a.gsf” again/);
    assert.deepEqual([await tab.locator("#scan canvas:visible").count(), await button(tab, "Choose a region").isDisabled()], [2, true]);
    await drop(tab, ["renamed.gsf", bytes]);
    assert.deepEqual([await canvas(tab, "scan").isVisible(), await blankPlots(tab), await tab.textContent("#scan-remarks")], [true, [], ""]);
    assert.deepEqual([await tab.textContent("#scan-sentences"), await tab.inputValue("#scan-areas input")], [sentences, "120 nm"]);
    assert.deepEqual(await tab.locator("#scan-rows [type=text]").evaluateAll((all) => all.map((input) => input.value)), ["W1", "0.3 µm/h"]);
  }

  await button(page, "Remove all").click();
  assert.equal((await saveProject(page)).scans, undefined);
  await button(page, "Undo the removal").click();
  assert.deepEqual((await saveProject(page)).scans, project.scans);
});

test("the scans of a released project open, a damaged one is named, and other scans are unticked", async (t) => {
  const [page, project] = [await openScan(t), JSON.parse(dataFile("project-scans-v1.json"))];
  await drop(page, ["earlier", gsf({ seed: 7 })]);
  const damaged = structuredClone(project.scans.results[0]);
  [damaged.id, damaged.outcome.terraces.w.value] = ["0", -1];
  project.scans.results.push(damaged, "text");
  await give(page, ["project.json", JSON.stringify(project)]);
  await page.waitForSelector("#notices:has-text('now unticked')");
  await measured(page);
  assert.match(await page.textContent("#notices"), /scan 3: its widths.*scan 4: /s);
  assert.deepEqual(await page.locator("#scan-rows tr").evaluateAll((rows) => rows.map((row) => [row.cells[1].textContent, row.querySelector("input").checked])), [["earlier", false], ["a.gsf", true], ["bare.txt", false]]);
  assert.match(await page.textContent("#scan-standing"), /These rows are in the data/);
});
