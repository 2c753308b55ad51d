// Cause and effect: the film, what follows it, and the scenarios.

import assert from "node:assert/strict";
import test from "node:test";
import { bcf } from "../support/api.js";
import { blankPlots, button, canvas, description, enter, field, figure, hashMatches, picture, settle, slider, unfold, useSite } from "../support/site.js";

const site = useSite();
const PLAYING = { reducedMotion: "no-preference" };

/** The time and the fraction on the first clock. */
async function now(page) {
  const player = page.locator(".player:visible").first();
  return player.evaluate((element) => ({ t: Number(element.dataset.time), f: Number(element.textContent.match(/f = ([\d.]+)/)[1]) }));
}

const reaches = (page, test) => page.waitForFunction(`((f) => ${test})(Number([...document.querySelectorAll(".clock")].find((clock) => clock.checkVisibility()).textContent.match(/f = (.*)/)?.[1]))`, null, { timeout: 120_000 });

async function scrub(page, notch) {
  await page.getByLabel("Time", { exact: true }).first().fill(String(notch));
  await settle(page);
}

/** In the page: sets G on its slider, and gives f on every frame from just before until well after. */
async function fractionsAround(input) {
  const [clock, seen] = [[...document.querySelectorAll(".clock")].find((clock) => clock.checkVisibility()), []];
  for (let frame = 0; frame < 60; frame++) {
    await new Promise(requestAnimationFrame);
    seen.push(Number(clock.textContent.match(/f = (.*)/)[1]));
    if (frame < 5 || frame > 25) continue;
    input.value = 150 - frame;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }
  return seen;
}

for (const fragment of ["", "#v=1&embed=1", "#v=1&view=learn&section=model"]) {
  test(`${fragment}: dragging G turns the playing crystal round, with no jump`, async (t) => {
    const page = await site.open(t, fragment, PLAYING);
    await canvas(page, "crystal").scrollIntoViewIfNeeded();
    await reaches(page, "f > 0.5");
    const seen = await slider(page, "G").evaluate(fractionsAround);
    assert.ok(seen.slice(1).every((f, index) => Math.abs(f - seen[index]) < 0.025) && seen.at(-1) < Math.max(...seen), String(seen));
    await reaches(page, "f < 0.4");
  });
}

test("the curve carries on from the change, the link keeps it, Replay repeats it and Reset takes it back", async (t) => {
  const page = await site.open(t);
  const opening = await picture(page, "dynamics");
  await scrub(page, 250);
  const [before, crystal] = [await now(page), await description(page, "crystal")];
  await enter(page, "G", "-0.002");
  const after = await now(page);
  assert.ok(Math.abs(after.t / before.t - 1) < 1e-4 && after.f === before.f && before.f > 0.5 && before.f < 0.8);
  await hashMatches(page, /^#v=1&G=-0.002&earlier=[\d.]+:0.01082\d?$/);
  assert.match(await description(page, "dynamics"), /f goes from 0.146 to 0.140/);
  assert.equal(await picture(await site.open(t, new URL(page.url()).hash), "dynamics"), await picture(page, "dynamics"));

  await scrub(page, 350);
  const later = await now(page);
  const [turned] = bcf.trajectory({}, bcf.steadyStates({ G: -0.0018 })[0].f, [after.t]);
  assert.ok(Math.abs(later.f - bcf.trajectory({ G: -0.002 }, turned, [later.t - after.t])[0]) < 0.006 && later.t > after.t);

  await button(page, "Replay").click();
  await reaches(page, "f < 0.3");
  assert.ok((await now(page)).t < after.t && page.url().includes("earlier"));
  await button(page, "Reset").click();
  await hashMatches(page, /^#v=1$/);
  await settle(page);
  assert.deepEqual([await now(page), await picture(page, "dynamics"), await description(page, "crystal")], [{ t: 0, f: 0.15 }, opening, crystal]);
  assert.ok(await button(page, "Play").isVisible());
});

test("a film that was steered waits at its end, and goes on at the next change", async (t) => {
  const page = await site.open(t, "#v=1&G=-0.002&earlier=400:0.01");
  await scrub(page, 495);
  await button(page, "Play").click();
  await page.waitForFunction(() => document.querySelector("[data-input=scrub]").value === "500" && document.querySelector("[data-action=play]").textContent === "Play");
  const end = await now(page);
  await enter(page, "G", "0.01");
  await reaches(page, "f > 0.2");
  assert.ok((await now(page)).t > end.t);
});

test("a host's G acts on the crystal as it stands too", async (t) => {
  const page = await site.host(t, `<iframe title="Figure" width="700" height="600" src="${site.url}#v=1&embed=1"></iframe>`);
  const inner = await figure(page);
  await scrub(inner, 250);
  const before = await now(inner);
  await page.evaluate(() => frames[0].postMessage({ type: "terrace-lab:set", values: { G: 0 } }, "*"));
  await hashMatches(inner, /G=0&.*earlier=/);
  assert.equal((await now(inner)).f, before.f);
});

test("the density and the drive follow the film's moment, through a recipe too", async (t) => {
  const page = await site.open(t, "#v=1&recipe=3000:-0.0018,2000:0.0127,3000:0");
  for (const [notch, rate] of [[0, null], [120, 0.0127], [450, 0]]) {
    await scrub(page, notch);
    const shown = Number((await description(page, "density")).match(/f = ([\d.]+),/)[1]);
    assert.ok(Math.abs(shown - (await now(page)).f) <= 0.0051, `${notch}: ${shown}`);
    assert.match(await description(page, "rate"), new RegExp(`zero at f = ${bcf.steadyStates({ G: rate ?? -0.0018 })[0].f.toFixed(3)}`));
  }
  const still = await site.open(t, "#v=1&recipe=9000:-0.0018&show=density");
  assert.match(await description(still, "density"), /end of the recipe f = 0.146/);
});

test("a recipe shows beside G, in a frame and in Train too, and G takes over from it", async (t) => {
  for (const keys of ["", "&embed=1", "&view=train"]) {
    const page = await site.open(t, `#v=1&recipe=1000:0,2000:0.0127${keys}`);
    assert.deepEqual([await page.isVisible("#recipe-note"), await field(page, "G").inputValue()], [true, ""]);
    await enter(page, "G", "0.005");
    await hashMatches(page, /^#v=1&G=0.005(&embed=1|&view=train)?$/);
    assert.ok(await page.isHidden("#recipe-note"));
  }
});

test("a newcomer meets the crystal, G and the scenarios, and the rest is one click further", async (t) => {
  const page = await site.open(t);
  const inputs = () => page.locator("#panel :is(input[name], select[name]):visible").evaluateAll((all) => all.map((input) => input.name));
  assert.deepEqual(await inputs(), ["G"]);
  for (const part of [...["crystal", "dynamics", "steady"].map((plot) => canvas(page, plot)), page.getByText("All parameters")]) {
    const box = await part.boundingBox();
    assert.ok(box.y + box.height <= 768);
  }
  await page.locator("#views").getByText("Train").click();
  await page.locator("#views").getByText("Explore").click();
  await settle(page);
  assert.deepEqual(await inputs(), ["G"]);
  await unfold(page, "All parameters");
  const all = await inputs();
  assert.deepEqual(Object.keys(bcf.fromLink("")).filter((name) => !all.includes(name)), []);
  assert.ok(await field(await site.open(t, "#v=1&kB_plus=0.9"), "kB_plus").isVisible());
});

test("each scenario opens on its subject, from its start, with its set named, no foreign points and no warning but a true one", async (t) => {
  const page = await site.open(t, "#v=1&overlay=SD3&show=rate,crystal&recipe=10:0");
  const subjects = {
    "GaN grows": ["dynamics", /from 0.146 to 0.840/],
    "Growth stops": ["dynamics", /from 0.85\d to 0.44/],
    "GaN evaporates": ["dynamics", /from 0.441 to 0.1/],
    "A barrier at A": ["density", /At t = 0 s, f = 0.500/],
    "A transparent B": ["density", /At t = 0 s, f = 0.500/],
    Hysteresis: ["steady", /bistable from G = 0.005\d* to 0.008\d* ML\/s\. 0 measured/],
  };
  assert.deepEqual(await page.locator("#scenarios b").allTextContents(), Object.keys(subjects));
  for (const [title, [plot, subject]] of Object.entries(subjects)) {
    await scrub(page, 300);
    await page.locator("#scenarios").getByText(title).click();
    await settle(page);
    await settle(page);
    assert.match(await description(page, plot), subject);
    assert.deepEqual([(await now(page)).t, await page.locator(".banner:visible").count(), await blankPlots(page)], [0, title === "GaN evaporates" ? 1 : 0, []], title);
    assert.equal(await page.isVisible("#bunching"), /bunches/.test(await page.textContent("#scenarios [aria-pressed=true] span")));
    assert.equal(await page.textContent("#scenarios [aria-pressed=true] small"), /GaN|stops/.test(title) ? "Table I" : "illustrative");
    assert.equal((await page.textContent("#readouts")).includes("χ²"), /GaN|stops/.test(title));
    assert.equal(await page.textContent("#scenarios [aria-pressed=true] b"), title);
  }
  await hashMatches(page, /^#v=1&preset=loop$/);
  await page.locator("#views").getByText("Fit").click();
  await settle(page);
  assert.match(await description(page, "steady-1"), /4 measured points/);
});
