// The Scan view: reading files, the answer, the tools and the figures.

import assert from "node:assert/strict";
import test from "node:test";
import { answer, bareMatrix, drop, gsf, measured, scanRow, sxm } from "../support/scans.js";
import { DIST, blankPlots, button, canvas, description, enter, exported, picture, ready, settle, useSite } from "../support/site.js";

const site = useSite();

async function withScans(t, files, options) {
  const page = await site.open(t, "#view=scan", options);
  await measured(page);
  await drop(page, ...files);
  return page;
}

function assertNear([value], truth, tolerance) {
  assert.ok(Math.abs(value - truth) <= tolerance, `${value} is not within ${tolerance} of ${truth}`);
}

const detail = (page, name) => page.locator("#scan-details div", { hasText: name }).locator("dd").textContent();
const terraceCount = async (page) => parseInt(await detail(page, "Measured"));
const areas = (page) => page.locator("#scan-areas input").evaluateAll((inputs) => inputs.map((input) => input.value));

/** The point of the window at these shares of the image's canvas. */
async function at(page, x, y) {
  await canvas(page, "scan").scrollIntoViewIfNeeded();
  const box = await canvas(page, "scan").boundingBox();
  return { x: box.x + x * box.width, y: box.y + y * box.height };
}

async function dragWith(page, tool, from, to) {
  await button(page, tool).click();
  await settle(page);
  const [start, end] = [await at(page, ...from), await at(page, ...to)];
  await page.mouse.move(start.x, start.y);
  await page.mouse.down();
  await page.mouse.move(end.x, end.y, { steps: 3 });
  await page.mouse.up();
  await measured(page);
}

test("the example scan gives its true values, is labelled synthetic, and follows the crystal", async (t) => {
  const page = await site.open(t, "#view=scan");
  assert.match(await page.innerText("#scan"), /validated on synthetic scans only/);
  await button(page, "Try a synthetic example").click();
  await measured(page);
  const found = await answer(page);
  assert.equal(found.verdict, "The terraces alternate.");
  assertNear(found.wider, 0.7, 0.02);
  assertNear(found.w, 120, 6);
  assertNear(found.stepHeight, 0.26, 0.026);
  assertNear(found.miscut, (Math.asin(0.52 / found.w[0]) * 180) / Math.PI, 0.001);
  assert.match(await page.innerText("#scan-answer"), /validated on synthetic scans only/);
  assert.deepEqual(await blankPlots(page), []);
  for (const plot of ["scan", "scan-profile", "scan-widths"]) assert.match(await description(page, plot), /\(synthetic\).*\d/);

  await page.selectOption("#crystal", "AlN");
  await measured(page);
  assertNear((await answer(page)).miscut, (Math.asin(0.4982 / found.w[0]) * 180) / Math.PI, 0.001);
  assert.match(await page.textContent("#scan-numbers"), /in AlN.*c\/2\s=\s0\.249/);
  assert.doesNotMatch(await page.textContent("#scan-warnings"), /another c/);
});

test("equal terraces are not said to alternate, and a scan without steps is refused with its image", async (t) => {
  const page = await withScans(t, [["equal.gsf", gsf({ wider: 0.5 })], ["flat.gsf", gsf({ step: 0 })]]);
  assert.equal((await answer(page)).verdict, "No alternation was found.");
  assert.doesNotMatch((await page.innerText("#scan")) + (await description(page, "scan")), /alternate/);
  assert.deepEqual([await page.isVisible("#scan-alpha"), await page.isVisible("#scan-reading")], [false, false]);
  await button(page, "flat.gsf").click();
  await measured(page);
  assert.equal((await answer(page)).verdict, "This scan was not measured.");
  assert.match(await page.textContent("#scan-numbers"), /step/);
  assert.deepEqual([await page.locator("#scan canvas:visible").count(), await blankPlots(page)], [1, []]);
});

test("a scan that is dropped on another view goes to Scan, and a bad or repeated file loses nothing", async (t) => {
  const page = await site.open(t, "#view=fit");
  const good = gsf();
  await drop(page, ["cut.gsf", good.subarray(0, 5000)], ["good", good], ["copy.gsf", good], ["good", gsf({ seed: 2 })]);
  assert.equal(await page.getAttribute("html", "data-view"), "scan");
  assert.deepEqual(await page.locator("#scan-rows th").allTextContents(), ["good", "good (2)"]);
  const remarks = await page.locator("#scan-remarks li").allTextContents();
  assert.match(remarks.join("|"), /^“cut.gsf” was not opened.*truncated.*\|“copy.gsf” is in the list already, as “good”/);
  assert.equal(await page.locator(".import").count(), 0);
  await drop(page, ["steady.csv", "G,f,sigma\n0,0.46,0.02\n0.01,0.8,0.02\n"]);
  assert.match(await page.textContent("#scan-remarks"), /^“steady.csv” was not opened.*open it in Fit\.$/);
  await page.click("#scan-dismiss");
  await settle(page);
  assert.deepEqual([await page.locator("#scan-rows tr").count(), await page.isVisible("#scan-remarks")], [2, false]);
});

test("a bare matrix asks for its size and unit, and a file with two channels offers both", async (t) => {
  const page = await withScans(t, [["bare.txt", bareMatrix()], ["two.sxm", sxm({ Z: {}, Other: { w: 160e-9 } })]]);
  assert.equal((await answer(page)).verdict, "This file has not been read yet.");
  assert.match(await page.textContent("#scan-numbers"), /256 × 256 heights, but does not state the width of the scan or the unit of z/);
  assert.equal(await page.isVisible("#scan-channel"), false);
  await enter(page, page.locator("#scan-width"), "1.2");
  assert.match(await page.textContent("#scan-size-error"), /needs a unit/);
  await enter(page, page.locator("#scan-width"), "1.2 µm");
  await measured(page);
  await page.selectOption("#scan-unit", "nm");
  await measured(page);
  assertNear((await answer(page)).w, 120, 6);
  assertNear((await answer(page)).stepHeight, 0.26, 0.026);

  await page.selectOption("#scan-choice", { label: "two.sxm" });
  await measured(page);
  assert.equal(await page.isVisible("#scan-width"), false);
  assertNear((await answer(page)).w, 120, 6);
  await page.selectOption("#scan-channel", { index: 1 });
  await measured(page);
  assertNear((await answer(page)).w, 160, 8);
});

test("a drag chooses a region, excludes an area or corrects the direction, and Undo takes each back", async (t) => {
  const page = await withScans(t, [["a.gsf", gsf()]]);
  const [whole, before] = [await terraceCount(page), await picture(page, "scan")];
  // A drag that starts beside the image starts at its border.
  await dragWith(page, "Choose a region", [0.005, 0.005], [0.6, 0.75]);
  assert.deepEqual((await areas(page)).slice(0, 2), ["0 nm", "0 nm"]);
  assert.ok((await terraceCount(page)) < whole);
  await dragWith(page, "Exclude an area", [0.3, 0.3], [0.2, 0.2]);
  await dragWith(page, "Exclude an area", [0.4, 0.4], [0.4, 0.4]);
  assert.deepEqual(await page.locator("#scan-areas b").allTextContents(), ["Region", "Excluded area 1"]);
  await dragWith(page, "Correct the direction", [0.4, 0.5], [0.6, 0.38]);
  assertNear([Number(await page.inputValue("#scan-downhill"))], 30, 5);
  await page.getByRole("radio", { name: "Narrower" }).check();
  await settle(page);
  assert.match(await page.textContent("#scan-numbers"), /α takes f\s=\s0\.(29|30)/);
  assert.match(await description(page, "scan-widths"), /β \(wider\).*α \(narrower\)/);
  for (let steps = 0; steps < 4; steps++) {
    await button(page, "Undo").click();
    await measured(page);
  }
  assert.deepEqual([await areas(page), await terraceCount(page), await page.getAttribute("#scan-undo", "aria-disabled")], [[], whole, "true"]);
  assert.ok((await picture(page, "scan")) === before);
  await page.uncheck("#scan-overlay");
  await settle(page);
  assert.ok((await picture(page, "scan")) !== before);
  const small = await canvas(page, "scan").boundingBox();
  await page.check("#scan-large");
  assert.ok((await canvas(page, "scan").boundingBox()).height > 1.8 * small.height);
});

test("a finger marks an area of a scan, and the image stays where it is", async (t) => {
  const page = await withScans(t, [["a.gsf", gsf()]], { viewport: { width: 360, height: 740 }, hasTouch: true });
  await button(page, "Exclude an area").tap();
  await settle(page);
  const [start, end, session] = [await at(page, 0.2, 0.6), await at(page, 0.4, 0.3), await page.context().newCDPSession(page)];
  const top = (await canvas(page, "scan").boundingBox()).y;
  for (const [type, ...touchPoints] of [["touchStart", start], ["touchMove", end], ["touchEnd"]]) await session.send("Input.dispatchTouchEvent", { type, touchPoints });
  await page.waitForSelector("#scan-areas input");
  await measured(page);
  assertNear([(await canvas(page, "scan").boundingBox()).y], top, 1);
});

test("the tools of a scan work by keyboard, and refuse an area outside it", async (t) => {
  const page = await withScans(t, [["a.gsf", gsf()]]);
  async function tabTo(selector, ...keys) {
    for (let presses = 0; !(await page.evaluate((selector) => document.activeElement.matches(selector), selector)); presses++) {
      assert.ok(presses < 100, selector);
      await page.keyboard.press("Tab");
    }
    for (const key of keys) await page.keyboard.press(key);
    await measured(page);
  }
  const type = async (text) => {
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.type(`${text}\n`);
    await measured(page);
  };
  for (const [tool, text] of [["region", "0.1 µm"], ["exclude", "200 nm"], ["downhill", "-320"]]) {
    await tabTo(`[data-value=${tool}]`, "Enter");
    await tabTo("#scan-type", "Enter");
    await type(text);
  }
  assert.deepEqual(await areas(page), ["100 nm", "120 nm", "960 nm", "960 nm", "200 nm", "540 nm", "120 nm", "120 nm"]);
  assert.equal(await page.inputValue("#scan-downhill"), "40");
  await tabTo("#scan-alpha input", "ArrowRight");
  assert.match(await scanRow(page, "a.gsf").textContent(), /α wider/);
  await tabTo("#scan-areas input");
  await type("5 µm");
  assert.match(await page.textContent("#scan-marks-error"), /within the scan of 1.2 µm × 1.2 µm/);
  await tabTo("#scan-areas > :first-child button", "Enter");
  assert.deepEqual([(await areas(page))[0], await page.textContent("#scan-marks-error")], ["200 nm", ""]);
});

test("the three figures of a scan are saved as SVG, PNG and CSV", async (t) => {
  const page = await withScans(t, [["a.gsf", gsf()]]);
  for (const plot of ["scan", "scan-profile", "scan-widths"]) {
    const save = async (format) => (await exported(page, `[data-plot=${plot}]`, format)).bytes;
    const [svg, png, csv] = [String(await save("SVG")), await save("PNG"), String(await save("CSV"))];
    assert.match(svg, plot === "scan" ? /<image .*data:image\/png.*200 nm.*height \(nm\)/s : /\(nm\)/);
    const width = await page.evaluate(async (svg) => {
      const image = Object.assign(new Image(), { src: URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" })) });
      await image.decode();
      return image.naturalWidth;
    }, svg);
    assert.deepEqual([width, png.readUInt32BE(16)], [Math.round((85 / 25.4) * 96), 2008], plot);
    assert.doesNotMatch(csv, /NaN/);
    const lines = csv.trim().split("\n");
    if (plot === "scan") assert.deepEqual([lines.length, new Set(lines.map((line) => line.split(",").length))], [257, new Set([257])]);
    else assert.match(lines[0], /^series,.*\(m\)/);
  }
});

test("many scans leave no worker running, and one whose image was dropped gets it back", async (t) => {
  const page = await withScans(t, Array.from({ length: 9 }, (_, seed) => [`${seed}.gsf`, gsf({ seed })]));
  assert.equal(await page.locator("#scan-rows tr", { hasText: "±" }).count(), 9);
  const worker = page.waitForEvent("worker");
  await button(page, "1.gsf").click();
  await worker;
  await measured(page);
  assert.deepEqual([await canvas(page, "scan").isVisible(), await blankPlots(page)], [true, []]);
  await Promise.all(page.workers().map((running) => new Promise((closed) => running.on("close", closed))));
});

test("Stop drops the scans that wait, and a worker that does not come is named and tried again", async (t) => {
  const page = await site.open(t, "#view=scan");
  let release;
  const held = new Promise((done) => (release = done));
  await page.route("**/scan-worker_bg.wasm", (route) => held.then(() => route.fulfill({ status: 503 })), { times: 1 });
  await page.setInputFiles("#scan input[type=file]", [1, 2].map((seed) => ({ name: `${seed}.gsf`, mimeType: "", buffer: gsf({ seed }) })));
  await page.waitForSelector("#scan-status:text('Measuring “1.gsf”, and then 1 more…')");
  await button(page, "Stop").click();
  await measured(page);
  await button(page, "Try a synthetic example").click();
  await page.waitForSelector("#scan[data-busy]");
  release();
  await measured(page);
  assert.match(await page.textContent("#scan-remarks"), /^“Synthetic example” was not opened.*503.*Check the connection, and try again\.$/);
  await drop(page, ["3.gsf", gsf()]);
  assert.deepEqual(await page.locator("#scan-rows th").allTextContents(), ["3.gsf"]);
});

test("the offline file measures a scan", async (t) => {
  const page = await site.blank(t);
  await page.goto(new URL("terrace-lab.html", DIST).href);
  await ready(page);
  await drop(page, ["a.gsf", gsf()]);
  assertNear((await answer(page)).wider, 0.7, 0.02);
  assert.deepEqual([await blankPlots(page), await page.isVisible("#panel")], [[], false]);
});
