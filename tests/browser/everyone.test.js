import assert from "node:assert/strict";
import test from "node:test";
import axe from "axe-core";
import puppeteer from "puppeteer-core";
import { bareMatrix, drop, gsf, measured } from "../support/scans.js";
import { blankPlots, button, field, fit, hashMatches, previewed, settle, useSite } from "../support/site.js";

const site = useSite();
const VIEWS = ["view=explore&preset=D3&recipe=10:0&overlay=SM1&bad=1", "view=scan", "view=fit&overlay=SM1&form=1&starts=10", "view=train&preset=6H-whole", "view=kinks", "view=learn", "embed=1&controls=G,kA_plus,model"];

/** Opens a view with everything in it showing. */
async function openFully(t, view, options) {
  const page = await site.open(t, `#v=1&${view}`, options);
  if (view.includes("fit")) {
    await fit(page);
    await fit(page, "Sample the posterior");
    await page.check("#kept-list input");
    await fit(page, "Fit every model in every form");
    await page.fill("#paste", "G,f,sigma\n0,0.5,0.1");
    await previewed(page);
  }
  if (view.includes("scan")) {
    await drop(page, [`${"long_name_".repeat(12)}.gsf`, gsf()], ["bare.txt", bareMatrix()], ["cut.gsf", gsf().subarray(0, 999)]);
    for (const tool of ["region", "exclude", "downhill"]) {
      await page.click(`[data-action=scan-tool][data-value=${tool}]`);
      await page.click("#scan-type");
      await measured(page);
    }
    await page.click("[data-action=scan-tool]");
    await page.fill("[data-input=scan-rate]", "0.01");
    await page.click("[data-action=scan-add]");
  }
  await page.evaluate(() => document.querySelectorAll("#page details").forEach((details) => (details.open = true)));
  await settle(page);
  await settle(page);
  return page;
}

async function violations(page) {
  await page.evaluate(axe.source);
  const found = await page.evaluate(() => globalThis.axe.run({ iframes: false }));
  return found.violations.map(({ id, nodes }) => `${id}: ${nodes.slice(0, 3).map((node) => node.target + node.failureSummary)}`);
}

for (const view of VIEWS) {
  test(`${view}: no axe violations, light or dark, and every canvas is described`, async (t) => {
    const page = await openFully(t, view);
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      await settle(page);
      assert.deepEqual(await violations(page), []);
      const labels = await page.locator("canvas:visible").evaluateAll((all) => all.map((canvas) => canvas.ariaLabel));
      assert.ok(labels.length > 1 && labels.every((label) => /\d/.test(label)));
      if (!view.includes("explore")) continue;
      await button(page, "Share").click();
      await settle(page);
      assert.deepEqual(await violations(page), []);
      await page.keyboard.press("Escape");
      await button(page, "Axes").click();
      assert.deepEqual(await violations(page), []);
      await page.keyboard.press("Escape");
    }
  });

  test(`${view}: no sideways scroll at 360 px`, async (t) => {
    const page = await openFully(t, view, { viewport: { width: 360, height: 740 } });
    if (view.includes("explore")) await button(page, "Share").click();
    await settle(page);
    const overflowing = await page.evaluate(() => ["html", "#panel", "#share"].filter((name) => document.querySelector(name).scrollWidth > document.querySelector(name).clientWidth));
    assert.deepEqual(overflowing, []);
  });
}

test("a canvas has one pixel for each of the screen's at ratios 1, 1.5 and 2", async (t) => {
  for (const deviceScaleFactor of [1, 1.5, 2]) {
    const page = await site.open(t, "", { deviceScaleFactor });
    const sizes = await page.locator("canvas:visible").evaluateAll((all) => all.map((canvas) => [canvas.width, canvas.getBoundingClientRect().width]));
    assert.ok(sizes.every(([pixels, width]) => Math.abs(pixels - width * deviceScaleFactor) <= 0.5), String(sizes));
  }
});

test("a slider, a view, a fit and the Share panel work by keyboard", async (t) => {
  const page = await site.open(t);
  async function tabTo(selector, key) {
    for (let presses = 0; !(await page.evaluate((selector) => document.activeElement.matches(selector), selector)); presses++) {
      assert.ok(presses < 250, selector);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press(key);
    await settle(page);
  }
  await tabTo('[data-key="G"] .slider', "ArrowLeft");
  await hashMatches(page, /G=0.010/);
  await tabTo('[data-value="fit"]', "Enter");
  await tabTo(".skip", "Enter");
  await tabTo("#fit-start", "Space");
  await page.waitForSelector("#fit-status:text('Done')");
  await tabTo('[data-action="share"]', "Enter");
  assert.ok(await page.isVisible("#share-link"));
  await page.keyboard.press("Escape");
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Share");
});

test("printing uses the light theme, keeps the values and drops the controls", async (t) => {
  const page = await site.open(t, "", { colorScheme: "dark" });
  const corner = () => page.locator("canvas").nth(1).evaluate((canvas) => canvas.getContext("2d").getImageData(0, 0, 1, 1).data[0]);
  assert.ok((await corner()) < 50);
  await page.emulateMedia({ media: "print" });
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  assert.deepEqual([await corner(), await blankPlots(page)], [255, []]);
  assert.deepEqual([await page.locator("button:visible, .slider:visible").count(), await field(page, "w").isVisible()], [0, true]);
});

test("Firefox draws every view, edits, fits and measures a scan, also from the offline file", async (t) => {
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: process.env.FIREFOX });
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.setViewport({ width: 1366, height: 768 });
  for (const view of ["learn", "kinks", "train", "explore"]) {
    await page.goto(`${site.url}?${view}#v=1&view=${view}`);
    await page.waitForSelector("html[data-status=ready]");
    await settle(page);
    assert.deepEqual(await blankPlots(page), [], view);
  }
  await page.click("#all-inputs > summary");
  await page.type('[name="f_start"]', "0.3\n");
  await page.waitForFunction(() => location.hash.includes("f_start=0.3"));
  for (const address of [site.url, new URL("../../dist/terrace-lab.html", import.meta.url).href]) {
    await page.goto(`${address}#v=1&view=fit`);
    await page.waitForSelector("#fit-start", { visible: true });
    await page.click("#fit-start");
    await page.waitForFunction(() => document.getElementById("chi2").textContent === "χ² = 21.74");
    await page.click("[data-action=example]");
    await page.waitForFunction(() => document.getElementById("imports").textContent.includes("72 rows"));
    await page.click("#views [data-value=scan]");
    await (await page.waitForSelector("[data-action=scan-example]", { visible: true })).click();
    await page.waitForSelector("[data-plot=scan] canvas", { visible: true });
    await page.waitForFunction(() => document.getElementById("scan-verdict").textContent === "The terraces alternate.");
    await settle(page);
    assert.deepEqual(await blankPlots(page), []);
  }
});
