// The page on a projector and on a phone.

import assert from "node:assert/strict";
import test from "node:test";
import { button, canvas, figure, ready, settle, useSite } from "../support/site.js";

const site = useSite();
const SLIDE = { viewport: { width: 1920, height: 1080 } };
const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

/** In the page: has each canvas keep the boxes of its last texts, and the width of its widest line, in CSS pixels. */
function watchCanvases() {
  const { fillText, setTransform, stroke } = CanvasRenderingContext2D.prototype;
  const zoom = (context) => Math.hypot(context.getTransform().a, context.getTransform().b) / devicePixelRatio;
  Object.assign(CanvasRenderingContext2D.prototype, {
    setTransform(...args) {
      Object.assign(this.canvas, { texts: [], widest: 0 });
      setTransform.apply(this, args);
    },
    stroke() {
      this.canvas.widest = Math.max(this.canvas.widest, this.lineWidth * zoom(this));
      stroke.call(this);
    },
    fillText(text, x, y) {
      const ink = this.measureText(text);
      const corners = [[x - ink.actualBoundingBoxLeft, y - ink.actualBoundingBoxAscent], [x + ink.actualBoundingBoxRight, y + ink.actualBoundingBoxDescent]];
      const [one, other] = corners.map(([x, y]) => this.getTransform().transformPoint({ x, y }));
      const [left, right, top, bottom] = ["x", "y"].flatMap((side) => [one[side], other[side]].sort((a, b) => a - b));
      this.canvas.texts.push({ text, size: Number(this.font.match(/([\d.]+)px/)[1]) * zoom(this), left, right, top, bottom });
      fillText.call(this, text, x, y);
    },
  });
}

async function open(t, fragment, options) {
  const page = await site.blank(t, options);
  await page.addInitScript(watchCanvases);
  await page.goto(site.url + fragment);
  await ready(page);
  await settle(page);
  return page;
}

/** The sizes of the smallest tick label and of the smallest text of the markup, and the widest line of a plot. */
const sizes = (page) =>
  page.evaluate(() => {
    const plot = document.querySelector('[data-plot="dynamics"] canvas');
    const texts = [...document.querySelectorAll(".title, .clock, label, .unit, input[type=text], .player button, #credit")].filter((text) => text.checkVisibility());
    return [Math.min(...plot.texts.map((text) => text.size)), Math.min(...texts.map((text) => parseFloat(getComputedStyle(text).fontSize))), plot.widest];
  });
const fits = (page) => page.evaluate(() => document.documentElement.scrollHeight <= innerHeight && document.documentElement.scrollWidth <= innerWidth);

test("text and lines grow with a large frame, and text=large gives 24 px on a slide", async (t) => {
  for (const [keys, options, least] of [["", { viewport: { width: 900, height: 600 } }, 11], ["", SLIDE, 18], ["&text=large", SLIDE, 24]]) {
    const page = await open(t, `#v=1&embed=1${keys}`, options);
    const [tick, text, line] = await sizes(page);
    assert.ok(tick >= least && text >= least && tick < least + 4 && Math.abs(line / tick - 2 / 11.5) < 0.01, String([tick, text, line]));
    assert.ok(await fits(page), keys);
  }
});

test("the header holds its sentence at any width and size of text", async (t) => {
  for (const [width, keys] of [[780, ""], [1000, ""], [1160, ""], [1000, "&text=large"], [1920, "&text=large"]]) {
    const page = await open(t, `#v=1${keys}`, { viewport: { width, height: 1080 } });
    const [header, sentence] = await Promise.all(["header", ".tagline"].map((part) => page.locator(part).boundingBox()));
    assert.ok(sentence.y >= 0 && sentence.y + sentence.height <= header.height && sentence.width > 350, `${width}${keys}`);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  }
});

test("the pointer reads and seeks the same on an enlarged plot", async (t) => {
  const page = await open(t, "#v=1&embed=1&text=large", SLIDE);
  const box = await canvas(page, "dynamics").boundingBox();
  const x = box.x + 0.6 * box.width;
  await page.mouse.click(x, box.y + 0.25 * box.height);
  await settle(page);
  for (const [mark, slack] of [[".cursor", 2], [".reading", 20]]) {
    const found = await page.locator(`[data-plot="dynamics"] ${mark}`).boundingBox();
    assert.ok(Math.abs(found.x + found.width / 2 - x) < slack, mark);
  }
});

test("full screen shows the figure alone with large text, and leaves the page as it was", async (t) => {
  const page = await open(t, "#v=1&preset=rest", SLIDE);
  await button(page, "Full screen").click();
  await button(page, "Leave full screen").waitFor();
  await settle(page);
  assert.ok((await sizes(page)).slice(0, 2).every((size) => size >= 24) && (await fits(page)));
  assert.deepEqual([await page.locator("canvas:visible").count(), await page.locator(".entry:visible").count()], [3, 1]);
  await button(page, "Leave full screen").click();
  await page.locator("#scenarios").waitFor();
  await settle(page);
  assert.deepEqual([(await sizes(page))[0], new URL(page.url()).hash, await page.locator(".entry:visible").count()], [11.5, "#v=1&preset=rest", 1]);
});

test("a refusal of full screen is explained", async (t) => {
  const page = await site.open(t);
  await page.evaluate(() => (document.documentElement.requestFullscreen = () => Promise.reject(new TypeError("denied"))));
  await button(page, "Full screen").click();
  await page.waitForSelector("#notices:has-text('would not go to full screen')");
});

/** Each pair of texts on one canvas whose ink overlaps. */
const overprints = (page) =>
  page.locator("canvas:visible").evaluateAll((all) =>
    all.flatMap(({ texts }) => texts.flatMap((one, index) => {
      const overlap = (other) => Math.min(Math.min(one.right, other.right) - Math.max(one.left, other.left), Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top));
      return texts.slice(index + 2).concat(texts.slice(index + 1, index + 2).filter((next) => next.size === one.size)).filter((other) => overlap(other) > 1.5).map((other) => `${one.text} / ${other.text}`);
    })));

for (const keys of ["", "&preset=loop", "&preset=transparent&f_start=0.97", "&view=fit", "&view=kinks", "&view=train", "&show=rate,density,relaxation,offset&overlay=SD3,SM1&G=0.05"]) {
  test(`embed${keys}: at 360 px the plots keep their height, and no label is printed over another`, async (t) => {
    const page = await open(t, `#v=1&embed=1${keys}`, { ...PHONE, viewport: { width: 360, height: 480 } });
    await page.waitForFunction(() => [...document.querySelectorAll("canvas")].every((canvas) => canvas.texts));
    const heights = await page.locator(".card:not([data-film]) canvas").evaluateAll((all) => all.map((plot) => plot.clientHeight));
    assert.ok(heights.length > 1 && heights.every((height) => height >= 200), String(heights));
    assert.deepEqual(await overprints(page), []);
    for (const input of await page.locator(".entry:visible").all()) assert.ok((await input.boundingBox()).y < 460);
  });
}

test("a tapped reading stays until the next tap, and no input is small enough for iOS to zoom into", async (t) => {
  const page = await open(t, "#v=1&preset=SM1&recipe=10:0", PHONE);
  await canvas(page, "steady").tap({ position: { x: 200, y: 60 } });
  await settle(page);
  const reading = page.locator('[data-plot="steady"] .reading > span');
  const box = await reading.boundingBox();
  assert.ok(box.x >= 0 && box.x + box.width <= 360);
  await page.locator('[data-plot="steady"] .title').tap();
  assert.ok(await reading.isHidden());
  const small = await page.locator("input[type=text], select, textarea").evaluateAll((all) => all.filter((input) => parseFloat(getComputedStyle(input).fontSize) < 16).length);
  assert.equal(small, 0);
});

test("Share's code is light unless another theme is chosen, and grows taller on a phone", async (t) => {
  const page = await site.open(t, "#v=1&theme=dark", { colorScheme: "dark" });
  await button(page, "Share").click();
  await settle(page);
  const code = await page.inputValue("#embed-code");
  for (const options of [PHONE, { viewport: { width: 800, height: 900 } }]) {
    const host = await site.host(t, `<meta name="viewport" content="width=device-width">${code}`, { ...options, colorScheme: "dark" });
    const inner = await figure(host);
    await settle(inner);
    assert.deepEqual([await inner.getAttribute("html", "data-theme"), await fits(inner), await button(inner, "Full screen").isVisible()], ["light", true, true]);
    assert.equal((await host.locator("iframe").boundingBox()).height > 700, options === PHONE);
  }
  await page.selectOption("#embed-theme", "dark");
  await page.selectOption("#embed-text", "large");
  await settle(page);
  assert.match(await page.inputValue("#embed-code"), /theme=dark&amp;text=large/);
});
