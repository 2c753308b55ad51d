import assert from "node:assert/strict";
import test from "node:test";
import { traceCsv, bcf } from "../support/api.js";
import { blankPlots, enter, figure, settle, useSite } from "../support/site.js";

const site = useSite();
const frame = (keys = "", attributes = "") => `<iframe title="Figure" width="700" height="480" ${attributes} src="${site.url}#v=1&embed=1${keys}"></iframe>`;

test("a sandboxed frame of another origin shows just the chosen parts, fills itself and links out", async (t) => {
  const page = await site.host(t, frame("&show=dynamics,rate&controls=kB_plus,preset", 'sandbox="allow-scripts"'));
  const inner = await figure(page);
  await settle(inner);
  assert.deepEqual(await inner.locator("input:visible, select:visible").evaluateAll((inputs) => inputs.map((input) => input.name)), ["preset", "kB_plus", ""]);
  assert.deepEqual([await inner.locator("canvas").count(), await blankPlots(inner)], [2, []]);
  assert.deepEqual(await inner.evaluate(() => [document.documentElement.scrollHeight, document.querySelector("canvas").clientHeight > 300]), [480, true]);
  const steps = await page.evaluate(() => history.length);
  await enter(inner, "kB_plus", "0.5");
  assert.equal(await inner.getAttribute("#full-page", "href"), `${site.url}#v=1&kB_plus=0.5`);
  assert.equal(await page.evaluate(() => history.length), steps);
});

test("it takes no focus, does not scroll its host, and lets the wheel and Tab through", async (t) => {
  const page = await site.host(t, `<input autofocus aria-label="before"><div style="height:900px"></div>${frame()}<button>after</button><div style="height:2000px"></div>`);
  await figure(page);
  assert.deepEqual(await page.evaluate(() => [document.activeElement.tagName, scrollY]), ["INPUT", 0]);
  await page.evaluate(() => scrollTo(0, 800));
  await settle(page);
  await page.mouse.move(200, 400);
  // The browser drops a turn of the wheel that comes before it has placed the frame.
  for (let turns = 0; (await page.evaluate(() => scrollY)) <= 900; turns++) {
    assert.ok(turns < 20);
    await page.mouse.wheel(0, 200);
    await page.waitForTimeout(200);
  }
  for (let presses = 0; (await page.evaluate(() => document.activeElement.tagName)) !== "BUTTON"; presses++) {
    assert.ok(presses < 12);
    await page.keyboard.press("Tab");
  }
});

test("it draws when a collapsed section opens", async (t) => {
  const page = await site.host(t, `<div hidden>${frame()}</div>`);
  const inner = await figure(page);
  await page.evaluate(() => (document.querySelector("div").hidden = false));
  await inner.waitForFunction(() => [...document.querySelectorAll("canvas")].every((canvas) => canvas.width === canvas.clientWidth));
  assert.deepEqual(await blankPlots(inner), []);
});

test("of ten frames, only those on screen animate, and none starts a worker", async (t) => {
  const page = await site.host(t, `${frame()}<div style="height:1500px"></div>${frame().repeat(9)}`, { reducedMotion: "no-preference" });
  const frames = await Promise.all(Array.from({ length: 10 }, (_, index) => figure(page, index)));
  await frames[0].waitForFunction(() => document.querySelector("[data-input=scrub]").value > 10);
  for (const inner of frames.slice(1)) assert.equal(await inner.inputValue("[data-input=scrub]"), "0");
  assert.equal(page.workers().length, 0);
});

test("the host sets parameters, and reads results, height and errors", async (t) => {
  const page = await site.host(t, frame("", 'sandbox="allow-scripts"'));
  await settle(await figure(page));
  const ask = (message) =>
    page.evaluate((message) => new Promise((done) => {
      addEventListener("message", (event) => done(event.data), { once: true });
      frames[0].postMessage(message, "*");
    }), message);
  const state = await ask({ type: "terrace-lab:set", values: { preset: "SM1", G: 0 } });
  assert.deepEqual([state.type, state.scenario.preset, state.results.f], ["terrace-lab:state", "SM1", 0.441]);
  assert.ok(state.height > 450 && state.height < 700);
  assert.match((await ask({ type: "terrace-lab:set", values: { G: 1, w: -1 } })).message, /^w: /);
  assert.deepEqual(await ask({ type: "terrace-lab:get" }), state);
});

test("the sample lecture uses a frame and the API", async (t) => {
  const page = await site.blank(t);
  await page.goto(`${site.url}lecture.html`);
  await page.waitForSelector("#result:text('84 %')");
  await page.getByText("Evaporate").click();
  await page.waitForSelector("#result:text('15 %')");
  assert.equal(await page.locator("#widths tr").count(), 4);
});

/** A host that gives its frame the height that it asks for. */
const FOLLOW = `<script>heights = []; addEventListener("message", ({ data }) => heights.push((document.querySelector("iframe").height = data.height)))</script>`;

test("it asks for a new height when it is revealed and when it is resized, and then keeps quiet", async (t) => {
  const page = await site.host(t, `${FOLLOW}<div hidden>${frame()}</div>`);
  const inner = await figure(page);
  const asked = async (change, low, high) => {
    await page.evaluate(change);
    await page.waitForFunction(([low, high]) => globalThis.heights.at(-1) > low && globalThis.heights.at(-1) < high, [low, high]);
    for (let frames = 0; frames < 5; frames++) await settle(inner);
    const count = await page.evaluate(() => globalThis.heights.length);
    for (let frames = 0; frames < 5; frames++) await settle(inner);
    assert.equal(await page.evaluate(() => globalThis.heights.length), count);
    assert.ok(await inner.evaluate(() => document.documentElement.scrollHeight <= innerHeight));
  };
  await asked(() => (document.querySelector("div").hidden = false), 540, 700);
  await asked(() => (document.querySelector("iframe").width = 360), 800, 1000);
  await asked(() => (document.querySelector("iframe").width = 1900), 850, 1100);
  await asked(() => (document.querySelector("iframe").width = 700), 540, 700);
});

test("it stores nothing, however large the data that its host sets", async (t) => {
  // A host of the same origin, since a browser may deny storage to any other's frame.
  const page = await site.blank(t);
  await page.goto(`${site.url}lecture.html`);
  const inner = await figure(page);
  const rows = bcf.readTable(traceCsv(400)).rows.map(({ t, f }) => `,0:0.0127:${t}:${f}:0.01`);
  await page.evaluate((data) => frames[0].postMessage({ type: "terrace-lab:set", values: { data } }, "*"), `traces:synthetic${rows.join("")}`);
  await inner.waitForFunction(() => location.hash.includes("data="));
  await settle(inner);
  assert.deepEqual(await inner.evaluate(async () => [await indexedDB.databases(), localStorage.length]), [[], 0]);
});
