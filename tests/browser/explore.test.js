import assert from "node:assert/strict";
import test from "node:test";
import { button, canvas, description, enter, field, hashMatches, picture, ready, settle, slider, useSite } from "../support/site.js";

const site = useSite();
const PLOTS = ["crystal", "dynamics", "steady", "rate", "density"];
const pictures = (page) => Promise.all(PLOTS.map((plot) => picture(page, plot)));

test("an edit changes the plots and the link, which reopens the same; Back undoes it", async (t) => {
  const page = await site.openForm(t);
  const [before, described] = [await pictures(page), await description(page, "dynamics")];
  await enter(page, "kB_plus", "0,5");
  await hashMatches(page, /^#v=1&kB_plus=0.5$/);
  const after = await pictures(page);
  after.forEach((image, index) => assert.notEqual(image, before[index], PLOTS[index]));
  assert.notEqual(await description(page, "dynamics"), described);
  assert.deepEqual(await pictures(await site.open(t, new URL(page.url()).hash)), after);
  await page.goBack();
  await settle(page);
  assert.deepEqual(await pictures(page), before);
  assert.equal(await field(page, "kB_plus").inputValue(), "0.74");
});

test("a bad value gets a message at its field, and the plots and the link stay", async (t) => {
  const page = await site.open(t, "#v=1&tau=inf&kA_zero=0&kB_zero=0&kA_minus=0");
  const before = await pictures(page);
  for (const [name, text, message] of [["w", "abc", /not a number/], ["f0", "2", /from 1e-6 to/], ["D", "", /number is needed/], ["kB_plus", "0", /nowhere to go/]]) {
    await enter(page, name, text);
    assert.match(await page.textContent(`#in-${name}-error`), message);
    assert.equal(await field(page, name).inputValue(), text);
  }
  assert.deepEqual(await pictures(page), before);
  await enter(page, "w", "1.2×10^−7");
  assert.equal(await page.textContent("#in-w-error"), "");
  await hashMatches(page, /w=1.2e-7/);
});

test("a long drag redraws, is one step of the history, and stays under Safari's limit", async (t) => {
  const page = await site.open(t);
  const before = await picture(page, "dynamics");
  const { writes, steps } = await slider(page, "G").evaluate(async (input) => {
    const [times, length] = [[], history.length];
    for (const name of ["pushState", "replaceState"]) {
      const original = history[name].bind(history);
      history[name] = (...args) => times.push(Date.now()) && original(...args);
    }
    input.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
    for (let move = 0; move < 300; move++) {
      input.value = 50 + move;
      input.dispatchEvent(new Event("input", { bubbles: true }));
      await new Promise(requestAnimationFrame);
    }
    return { writes: times, steps: history.length - length };
  });
  assert.equal(steps, 1);
  assert.ok(writes.slice(1).every((time, index) => time - writes[index] > 100));
  assert.notEqual(await picture(page, "dynamics"), before);
  await hashMatches(page, new RegExp(`G=${await field(page, "G").inputValue()}$`));
});

test("the crystal plays, pauses and scrubs, tied to the plot over time", async (t) => {
  const page = await site.open(t, "", { reducedMotion: "no-preference" });
  const first = await picture(page, "crystal");
  await page.waitForFunction(() => document.querySelector("[data-input=scrub]").value > 5);
  await button(page, "Pause").click();
  await settle(page);
  const paused = await picture(page, "crystal");
  await settle(page);
  assert.ok(paused !== first && paused === (await picture(page, "crystal")));
  const cursor = async () => (await page.locator('[data-plot="dynamics"] .cursor').boundingBox()).x;
  const early = await cursor();
  await page.getByLabel("Time", { exact: true }).fill("500");
  await settle(page);
  assert.match(await page.textContent(".clock"), /t = 4000 s, f = 0.84/);
  assert.ok((await cursor()) > early + 200);
  await canvas(page, "dynamics").click({ position: { x: 260, y: 60 } });
  await settle(page);
  assert.match(await page.textContent(".clock"), /t = (19|20)\d\d s/);
  assert.match(await page.textContent('[data-plot="dynamics"] .reading'), /f = 0.840/);
});

test("the form shows the chosen model's parameters, and the printed results stand beside ours", async (t) => {
  const page = await site.openForm(t);
  await field(page, "preset").selectOption("D3");
  await settle(page);
  assert.deepEqual([await field(page, "R0").inputValue(), await field(page, "kA_plus").isVisible()], ["0.619", false]);
  assert.match(await page.textContent("#readouts"), /25\.07printed: 25\.3/);
  assert.match(await page.textContent("#caution"), /diffusion limit is not valid/);
  await field(page, "entry").selectOption("physical", { force: true });
  await settle(page);
  assert.ok(await field(page, "kA_plus").isVisible());
  assert.match(await page.textContent("#readouts"), /25\.07/);
});

test("an invalid simplified model says so above the plots, and offers the exact one", async (t) => {
  const page = await site.open(t, "#v=1&model=simplified&versus=1");
  assert.ok(await page.isHidden("#caution"));
  await enter(page, "tau", "1e-7");
  await page.click("#validity summary");
  await page.waitForSelector('#checks [data-verdict="fails"]');
  assert.match(await page.textContent("#readouts"), /Largest gap to exact/);
  await button(page, "Use the exact model").click();
  await page.waitForSelector("#caution", { state: "hidden" });
  assert.equal(await field(page, "model").inputValue(), "exact");
});

test("recipes are edited in the form and live in the link", async (t) => {
  const page = await site.open(t, "#v=1&preset=hysteresis");
  assert.match(await description(page, "steady"), /bistable from G = 0.008\d* to 0.01/);
  await page.getByText("Growth recipe").click();
  await button(page, "GaN 1 → 2 → 4").click();
  await hashMatches(page, /recipe=8000:0,2000:0.0127/);
  await enter(page, page.getByLabel("Growth rate at the end of a ramp").first(), "0.01");
  await hashMatches(page, /recipe=8000:0:0.01,/);
  await enter(page, page.getByLabel("Duration", { exact: true }).first(), "-1");
  assert.match(await page.textContent("#recipe-error"), /duration/);
  await enter(page, page.getByLabel("Duration", { exact: true }).first(), "10 min");
  await enter(page, page.getByLabel("Growth rate", { exact: true }).first(), "0.26 nm/s");
  await hashMatches(page, /recipe=600:1:0.01,/);
  await enter(page, page.getByLabel("Growth rate", { exact: true }).first(), "0");
  await button(page, "Sweep up and down").click();
  await hashMatches(page, /recipe=\w+:-0.00\d+:0.018,\w+:0.018:-0.00/);
});

test("Kinks sends its coefficients to a step, and converts energies", async (t) => {
  const page = await site.open(t, "#v=1&view=kinks");
  await button(page, "Send to step B").click();
  await hashMatches(page, /kB_plus=3.48/);
  await settle(page);
  assert.match(await page.textContent("#kink-steps tr:last-child"), /10\.02\.000\.349$/);
  assert.equal(await field(page, "E_bind").inputValue(), "1.387");
  await enter(page, "E_bind", "1.2");
  assert.equal(await field(page, "rho_eq").inputValue(), "2.611e13");
});

test("a page whose wasm does not load says so", async (t) => {
  const page = await site.blank(t);
  await page.route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
  await page.goto(site.url);
  await page.waitForSelector("#failure:visible");
  assert.match(await page.textContent("#failure"), /could not load its WebAssembly/);
  await page.unrouteAll();
  await button(page, "Reload").click();
  await ready(page);
});
