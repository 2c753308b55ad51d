// Small scans for the browser tests, and the steps that those tests share.

import { seeded } from "./api.js";
import { settle } from "./site.js";

const STEP = 2.6e-10;

/**
 * The rows of heights of a staircase, in metres. The terraces are level, and lengths are in metres.
 * With `step: 0` it has no steps.
 */
export function staircase({ step = STEP, w = 120e-9, wider = 0.7, downhill = 30, pixels = 256, size = 1.2e-6, seed = 1 } = {}) {
  const random = seeded(seed);
  const [cos, sin] = [Math.cos, Math.sin].map((part) => part((downhill * Math.PI) / 180));
  const shifts = Array.from({ length: 400 }, () => 0.03 * (random() - 0.5));
  const height = (column, row) => {
    const [x, y] = [column + 0.5, pixels - row - 0.5].map((index) => (index * size) / pixels);
    const pairs = 100 + (x * cos + y * sin) / w + 0.02 * Math.sin((y * cos - x * sin) / 60e-9);
    let steps = 2 * Math.floor(pairs) - 2;
    for (let edge = steps, last = steps + 5; edge < last; edge++) {
      if (pairs > Math.floor(edge / 2) + (edge % 2) * wider + shifts[edge]) steps++;
    }
    return step * (200 - steps) + 0.25 * STEP * (random() + random() - 1);
  };
  return Array.from({ length: pixels }, (_, row) => Array.from({ length: pixels }, (_, column) => height(column, row)));
}

/** The same as the bytes of a Gwyddion Simple Field. */
export function gsf(options = {}) {
  const [rows, size] = [staircase(options), options.size ?? 1.2e-6];
  const header = `Gwyddion Simple Field 1.0\nXRes = ${rows.length}\nYRes = ${rows.length}\nXReal = ${size}\nYReal = ${size}\nXYUnits = m\nZUnits = m\n`;
  return Buffer.concat([Buffer.from(header), Buffer.alloc(4 - (header.length % 4)), Buffer.from(Float32Array.from(rows.flat()).buffer)]);
}

/** The same as a text matrix in nm, which states neither that nor its size. */
export const bareMatrix = (options) => staircase(options).map((row) => row.map((height) => (1e9 * height).toFixed(3)).join("\t")).join("\n");

/** A Nanonis file whose channels are these staircases, by their names. */
export function sxm(channels) {
  const images = Object.values(channels).map((options) => staircase(options));
  const list = Object.keys(channels).map((name, index) => `\t${index}\t${name}\tm\tforward\t1.0E+0\t0.0E+0\n`).join("");
  const header = `:NANONIS_VERSION:\n2\n:SCANIT_TYPE:\nFLOAT MSBFIRST\n:SCAN_PIXELS:\n${images[0].length} ${images[0].length}\n:SCAN_RANGE:\n1.2E-6 1.2E-6\n:SCAN_DIR:\ndown\n:DATA_INFO:\n\tChannel\tName\tUnit\tDirection\tCalibration\tOffset\n${list}\n:SCANIT_END:\n\n\n\x1a\x04`;
  return Buffer.concat([Buffer.from(header), Buffer.from(Float32Array.from(images.flat(2)).buffer).swap32()]);
}

/** Waits until no scan is being measured. */
export async function measured(page) {
  await settle(page);
  await page.waitForSelector("#scan:not([data-busy])");
  await settle(page);
}

/** Drops files on the page, each as `[name, contents]`, and waits for the Scan view to take them. */
export async function drop(page, ...files) {
  const encoded = files.map(([name, contents]) => [name, Buffer.from(contents).toString("base64")]);
  await page.evaluate(async (files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) dataTransfer.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    // Files are read before the view hears of them, so it may not be busy yet.
    await new Promise((done) => {
      const watcher = new MutationObserver(() => document.querySelector("#scan[data-busy]") && done(watcher.disconnect()));
      watcher.observe(document.body, { subtree: true, attributeFilter: ["data-busy"] });
    });
  }, encoded);
  await measured(page);
}

/** The row of the table for the scan with this name. */
export const scanRow = (page, name) => page.locator("#scan-rows tr").filter({ has: page.getByRole("button", { name, exact: true }) });

/** Each number of the answer that has an error, as `[value, sigma]`. */
export async function answer(page) {
  const text = await page.textContent("#scan-numbers");
  const found = [...text.matchAll(/([\d.]+)\s±\s([\d.]+)/g)].map((match) => [Number(match[1]), Number(match[2])]);
  const [w, miscut, stepHeight] = found.slice(-3);
  return { verdict: await page.textContent("#scan-verdict"), wider: found[0], w, miscut, stepHeight };
}
