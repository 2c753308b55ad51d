// A seeded user who edits, drags, clicks, resizes, fits and cancels at random. SEED and ROUNDS vary the run.

import assert from "node:assert/strict";
import test from "node:test";
import { bcf, seeded } from "../support/api.js";
import { blankPlots, button, enter, hashMatches, ready, settle, useSite } from "../support/site.js";
import { IS_FULL } from "../support/tier.js";

const site = useSite();
/** In each round. The short run keeps all the rounds, so that both of its halves meet the same starts. */
const ACTIONS = IS_FULL ? 100 : 10;
const STUDY = "view=fit&differ=D_rho&data=steady:x,0:0.45:0.01:5e-8!condition.a!T.1050,0.01:0.8:0.01:5e-8!condition.b!T.1100!anneal.5,0.003:0.7:0.01:4e-8!condition.b!T.1050!wider.1";
const STARTS = ["", "view=train", "preset=loop", "view=learn", "view=fit", STUDY, "view=kinks", "view=scan", "embed=1&show=crystal,map,edge&controls=G,preset,model", "text=large"];
const ROUNDS = Number(process.env.ROUNDS ?? 30);

/** In the page: one action for each three random numbers. */
async function act(dice) {
  const visible = (selector) => [...document.querySelectorAll(selector)].filter((element) => element.checkVisibility());
  const texts = ["0", "inf", "-1", "1e-30", "1e30", "1e-12", "1e6", "0.5", "0,999999", "1", "", "x", "1e-300", "-0.02"];
  for (const [kind, which, how] of dice) {
    const pick = (list, die) => list[Math.floor(die * list.length)];
    const change = (element, value) => {
      if (!element) return;
      element.value = value;
      for (const type of ["input", "change"]) element.dispatchEvent(new Event(type, { bubbles: true }));
    };
    if (kind < 0.35) change(pick(visible("input[type=range]"), which), Math.floor(how * 400));
    else if (kind < 0.6) change(pick(visible("input[type=text]"), which), pick(texts, how));
    else if (kind < 0.72) {
      const select = pick(visible("select"), which);
      change(select, select && pick(select.options, how).value);
    } else if (kind < 0.78) pick(visible("#views a, #learn a[data-action]"), which)?.click();
    else if (kind < 0.84) pick(visible("summary, input[type=checkbox], input[type=radio]"), which)?.click();
    else if (kind < 0.88) pick(visible("#fit-start, #fit-cancel, [data-action=refine]"), which)?.click();
    // Refused text holds up every fit.
    else if (kind < 0.9) document.querySelector("[data-action=put-back]").click();
    else {
      const saves = /export|template|report|save-table|scan-save|project|copy/;
      pick(visible("button[data-action]").filter((element) => !saves.test(element.dataset.action)), which)?.click();
    }
    await new Promise(requestAnimationFrame);
    // A dialog that stayed open would hide the rest of the page from the user.
    if (how < 0.2) document.querySelector("dialog[open]")?.close();
  }
}

/** A window cannot be resized in full screen, which it enters and leaves some frames after it is asked to. */
async function resize(page, size) {
  for (let tries = 1; ; tries++) {
    await page.evaluate(() => document.fullscreenElement && document.exitFullscreen());
    try {
      return await page.setViewportSize(size);
    } catch (error) {
      if (tries === 50 || !error.message.includes("fullscreen")) throw error;
      await page.waitForTimeout(100);
    }
  }
}

/** A fit that is still running can add a plot at any moment, and that plot is drawn in the frame after. */
async function lastingBlanks(page) {
  const blank = await blankPlots(page);
  if (blank.length === 0) return blank;
  for (let frames = 0; frames < 8; frames++) await settle(page);
  return (await blankPlots(page)).filter((plot) => blank.includes(plot));
}

test(`${ROUNDS * ACTIONS} random actions leave the page sound`, { timeout: 1_200_000 }, async (t) => {
  const page = await site.blank(t);
  await page.addInitScript(() => {
    const { instantiate } = WebAssembly;
    WebAssembly.instantiate = (...args) => instantiate(...args).then((instance) => ((globalThis.instance ??= instance), instance));
  });
  await page.goto(site.url);
  await ready(page);
  const session = await page.context().newCDPSession(page);
  const random = seeded(Number(process.env.SEED ?? 1));
  const sizes = [];
  for (let round = 0; round < ROUNDS; round++) {
    await resize(page, { width: 340 + Math.floor(1300 * random()), height: 400 + Math.floor(600 * random()) });
    await page.evaluate(act, Array.from({ length: ACTIONS }, () => [random(), random(), random()]));
    for (let frames = 0; frames < 8; frames++) await settle(page);
    const link = page.url();
    assert.equal(await page.getAttribute("html", "data-status"), "ready", `${await page.textContent("#failure")} at ${link}`);
    assert.deepEqual(await lastingBlanks(page), [], link);
    assert.doesNotMatch(await page.innerText("#page"), /NaN/, link);
    bcf.fromLink(link);
    // Extreme values pile up, so every other round starts afresh to keep ordinary states in the mix.
    if (round % 2) await page.evaluate((start) => (location.hash = `#v=1&${start}`), STARTS[(round >> 1) % STARTS.length]);
    await session.send("HeapProfiler.collectGarbage");
    sizes.push(await page.evaluate(() => globalThis.instance.exports.memory.buffer.byteLength + performance.memory.usedJSHeapSize));
  }
  const [early, late] = [sizes.slice(0, ROUNDS / 2), sizes.slice(ROUNDS / 2)].map((half) => Math.max(...half));
  t.diagnostic(`peak memory: ${early} bytes in the first half, ${late} in the second`);
  assert.ok(late < early + 3e6, String(sizes));
});

test("if the wasm dies the page says so, and the link and the data survive", async (t) => {
  const page = await site.open(t, "#v=1&view=fit&data=steady:mine,0:0.5:0.1");
  await enter(page, "f0", "0.3");
  await hashMatches(page, /f0=0.3/);
  // Taking away an element that the wasm relies on makes it panic.
  await page.evaluate(() => document.getElementById("chi2").remove());
  await enter(page, "f0", "0.31");
  await page.waitForSelector("#failure:has-text('has stopped')");
  assert.ok(page.faults.splice(0).length > 0);
  await Promise.all([page.waitForEvent("load"), button(page, "Reload").click()]);
  await page.waitForSelector(".data-table:has-text('mine')");
  assert.match(await page.inputValue('[name="f0"]'), /^0\.31?$/);
});
