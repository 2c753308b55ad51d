// The page in other programs' hands: notebooks, pandoc, mail and a browser that drops its canvases.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import test from "node:test";
import { drop, gsf } from "../support/scans.js";
import { blankPlots, button, canvas, enter, field, figure, fit, give, picture, previewed, settle, useSite } from "../support/site.js";

const site = useSite();

test("a plot is drawn as it was after its context is reset, and at once when it is restored", async (t) => {
  const page = await site.open(t);
  const before = await picture(page, "dynamics");
  await canvas(page, "dynamics").evaluate((element) => {
    element.getContext("2d").reset();
    element.dispatchEvent(new Event("contextrestored"));
  });
  await settle(page);
  assert.equal(await picture(page, "dynamics"), before);
  await enter(page, "G", "0.005");
  await canvas(page, "dynamics").evaluate((element) => element.getContext("2d").reset());
  await enter(page, "G", "");
  assert.equal(await picture(page, "dynamics"), before);
});

for (const [address, sandbox] of [["blob", ""], ["srcdoc", ""], ["blob", "allow-scripts"], ["srcdoc", "allow-scripts"]]) {
  test(`the offline file draws, edits, changes view, fits and measures a scan at a ${address} address ${sandbox}`, async (t) => {
    const page = await site.host(t, `<iframe title="File" width="1300" height="700" ${sandbox && `sandbox="${sandbox}"`}></iframe>`);
    await page.evaluate(async ([file, address]) => {
      const [text, frame] = [await (await fetch(file)).text(), document.querySelector("iframe")];
      if (address === "blob") frame.src = URL.createObjectURL(new Blob([text], { type: "text/html" }));
      else frame.srcdoc = text;
      await new Promise((loaded) => (frame.onload = loaded));
    }, [`${site.url}terrace-lab.html`, address]);
    const inner = await figure(page);
    await settle(inner);
    assert.deepEqual(await blankPlots(inner), []);
    await inner.locator("#views").getByText("Learn").click();
    await inner.getByText("Open in Explore").first().click();
    await inner.waitForSelector("#explore:visible");
    assert.equal(await field(inner, "G").inputValue(), "0.005");
    await inner.locator("#views").getByText("Fit").click();
    await fit(inner);
    assert.equal(await inner.textContent("#chi2"), "χ² = 21.74");
    await drop(inner, ["a.gsf", gsf()]);
    assert.equal(await inner.textContent("#scan-verdict"), "The terraces alternate.");
  });
}

test("Share's code and each frame of the manual survive pandoc's self-contained output", async (t) => {
  const sharer = await site.open(t, "#v=1&preset=SM1&G=0.002");
  await button(sharer, "Share").click();
  await settle(sharer);
  const manual = readFileSync(new URL("../../docs/embedding.md", import.meta.url), "utf8").replaceAll("https://example.org/lab/", site.url);
  const frames = [await sharer.inputValue("#embed-code"), ...manual.match(/<iframe .*?<\/iframe>/gs)];
  assert.ok(frames.length > 3 && frames.every((frame) => frame.includes('data-external="1"')));
  const hosted = frames.filter((frame) => frame.includes(` src="${site.url}`));
  // If pandoc did fetch a frame, this process could not answer it while it waits.
  const options = { input: `# Notes\n\n${hosted.join("\n\n")}`, encoding: "utf8", stdio: "pipe", timeout: 60_000 };
  const page = await site.host(t, execFileSync(process.env.PANDOC, ["--self-contained", "--metadata=title:Notes"], options), { viewport: { width: 900, height: 2000 } });
  for (const index of hosted.keys()) assert.deepEqual(await blankPlots(await figure(page, index)), []);
  assert.equal(await field(await figure(page), "G").inputValue(), "0.002");
});

test("a link keeps its data through what mail sticks to its end", async (t) => {
  for (const tail of [").", "%3E", "?utm_source=chat&utm_medium=x"]) {
    const page = await site.open(t, `#v=1&view=fit&data=steady:mine,0:0.5:0.1${tail}`);
    assert.deepEqual([await page.textContent("#notices"), await page.textContent(".data-table .name")], ["", "mine"]);
  }
});

test("a page that outlives its release still reads and fits, though the workers' file is gone", async (t) => {
  const stale = async (fragment) => {
    const page = await site.open(t, fragment);
    // The refusal comes only once a worker has been given its work.
    await page.context().route("**/worker-*.js", (route) => page.waitForSelector("#fit[data-running], #imports[aria-busy=true]", { state: "attached" }).then(() => route.fulfill({ status: 404 }), () => {}));
    return page;
  };
  const reading = await stale();
  await give(reading, ["steady.csv", "G,f,sigma\n0,0.46,0.02\n0.01,0.8,0.02\n"]);
  await previewed(reading);
  assert.ok(await reading.isVisible("#imports table"));

  const page = await stale();
  await page.locator("#views").getByText("Fit").click();
  await settle(page);
  await fit(page);
  assert.equal(await page.textContent("#chi2"), "χ² = 21.74");
});
