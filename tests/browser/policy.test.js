// The site under a strict Content Security Policy, and without WebAssembly.

import assert from "node:assert/strict";
import test from "node:test";
import { drop, gsf } from "../support/scans.js";
import { blankPlots, button, exported, fit, ready, settle, useSite } from "../support/site.js";

const POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src 'self' data: blob:";
const site = useSite({ "Content-Security-Policy": POLICY });

async function watched(t, address) {
  const page = await site.blank(t);
  page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && page.faults.push(message.text()));
  await page.goto(site.url + address);
  return page;
}

test("every view, a fit, the reader, a scan, an export and Share run under the policy, and break none of it", async (t) => {
  const page = await watched(t, "");
  await ready(page);
  assert.ok((await exported(page, '[data-plot="steady"]', "PNG")).bytes.length > 1e4);
  await button(page, "Share").click();
  await page.frameLocator("#embed-preview iframe").locator("canvas").first().waitFor();
  await page.keyboard.press("Escape");
  for (const view of ["Learn", "Kinks", "Train", "Fit"]) {
    await page.locator("#views").getByText(view).click();
    await settle(page);
    await page.waitForSelector("#train[data-running]:visible", { state: "hidden" });
    await page.waitForFunction(() => [...document.querySelectorAll(".card canvas")].every((canvas) => [0, canvas.width].includes(canvas.clientWidth)));
    assert.deepEqual(await blankPlots(page), [], view);
  }
  await fit(page);
  assert.equal(await page.textContent("#chi2"), "χ² = 21.74");
  await button(page, "Worked example: synthetic AlN").click();
  await page.waitForSelector(".import:has-text('72 rows')");
  await drop(page, ["a.gsf", gsf()]);
  assert.deepEqual([await page.textContent("#scan-verdict"), await page.isVisible("#panel"), await blankPlots(page)], ["The terraces alternate.", false, []]);
});

test("so does the sample lecture", async (t) => {
  const page = await watched(t, "lecture.html");
  await page.waitForSelector("#result:text('84 %')");
  await page.waitForSelector("#widths tr");
});

async function assertLearnIsReadable(page, cause) {
  await page.waitForSelector("#failure:visible");
  assert.match(await page.textContent("#failure"), cause);
  assert.doesNotMatch(await page.textContent("#failure"), /connection/);
  await page.getByText("A wafer cut a fraction of a degree").waitFor();
  assert.equal(await page.locator("#learn button:visible, #panel:visible").count(), 0);
}

test("with WebAssembly off, the page says so and shows the text of Learn", async (t) => {
  const page = await site.blank(t);
  await page.addInitScript(() => delete globalThis.WebAssembly);
  await page.goto(`${site.url}#v=1&view=learn`);
  await assertLearnIsReadable(page, /WebAssembly is turned off/);
});

test("a policy that forbids WebAssembly is named as the cause", async (t) => {
  const page = await site.blank(t);
  await page.route(site.url, async (route) => route.fulfill({ response: await route.fetch(), headers: { "Content-Type": "text/html", "Content-Security-Policy": "default-src 'self' data:" } }));
  await page.goto(site.url);
  await assertLearnIsReadable(page, /Content Security Policy.*wasm-unsafe-eval/);
});
