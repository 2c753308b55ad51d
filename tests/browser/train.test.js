import assert from "node:assert/strict";
import test from "node:test";
import { bcf, close } from "../support/api.js";
import { blankPlots, button, canvas, description, download, enter, exported, field, fit, hashMatches, picture, ready, settle, unfold, useSite } from "../support/site.js";

const site = useSite();

async function finished(page) {
  await settle(page);
  await page.waitForSelector("#train:not([data-running])");
  for (let frames = 0; frames < 4; frames++) await settle(page);
}

async function open(t, keys, options) {
  const page = await site.open(t, `#v=1&view=train&${keys}`, options);
  await finished(page);
  return page;
}

test("Explore says that the best published fit bunches, and links to that case", async (t) => {
  const page = await site.open(t, "#v=1&preset=SD3&G=0.0127");
  assert.match(await page.textContent("#regime"), /pairs do not stay alike: a ripple grows by e in 90 s/);
  assert.match(await description(page, "steady"), /where the steps bunch/);
  assert.match(await description(page, "rate"), /stable as a pair, but the steps bunch/);
  await page.getByRole("link", { name: "See it in Train" }).click();
  await hashMatches(page, /G_from=0.0127&view=train$/);
  await finished(page);
  assert.match(await page.textContent(".verdict"), /The steps bunch\..*90 s.*few lattice constants/s);
  assert.match(await description(page, "shares"), /mean f is 0\.[0-3]\d+, and would be 0\.839/);
  assert.deepEqual([await page.locator("#train-plots .card").count(), await blankPlots(page)], [9, []]);
  await page.goBack();
  await page.waitForSelector("#bunching:visible");
});

test("Explore names a rate before the change that bunches, and a limit that does not decide", async (t) => {
  const page = await site.openForm(t);
  assert.match(await page.textContent("#regime"), /holds for straight steps after the change\. Before the change the steps bunch.*−0\.0018/);
  assert.ok(await page.isHidden("#bunching"));
  await field(page, "preset").selectOption("A1");
  await page.click("#validity summary");
  await page.waitForSelector('#checks [data-verdict="undetermined"]:has-text("pairs stay alike")');
  await page.click('[data-value="train"]');
  await page.waitForSelector("#train-answer:has-text('undetermined')");
  await page.click("#train-exact");
  await finished(page);
  assert.match(await page.textContent("#train-answer"), /^The steps/);
});

test("minima, the comparison and the report say whether the pairs stay alike", async (t) => {
  const page = await site.open(t, "#v=1&view=fit&intervals=0&valid_only=0&calm_for=0");
  await fit(page);
  assert.match(await page.textContent("#minima"), /Pairs stay alike\?no: a ripple grows by e in 1\d0 s/);
  assert.match((await download(page, button(page, "Save the report as text"))).bytes.toString(), /pairs stay alike\? no: a ripple/);
  await fit(page, "Fit every model in every form");
  assert.match(await page.textContent("#comparison"), /mixed, form 1.*?no: 5\d0 s.*undetermined/s);
  await unfold(page, "Minima");
  await button(page, "Watch minimum 2").click();
  await page.waitForSelector("#train-answer:text('The steps bunch.')");
});

test("a click on the map moves there, and the verdict is that of the region", async (t) => {
  const page = await open(t, "preset=SM1&steps=12");
  assert.match(await description(page, "map"), /steps bunch from G = −0\.02 to .*evenly spaced at rest; meander from G = 0 to 1\.2 ML\/s; are outside the model .* to 10 ML/);
  assert.equal(await page.textContent("#train-answer"), "The steps meander.");
  await canvas(page, "map").click({ position: { x: 300, y: 322 } });
  assert.match(await page.textContent('[data-plot="map"] .reading'), /^bunch within an hour/);
  await hashMatches(page, /w=.*G=-0.00/);
  await finished(page);
  assert.match(await page.textContent(".verdict"), /The steps bunch\. At G = −0\.00\d+ ML\/s and a miscut of 1\.\d°/);
});

test("the film plays, its plots follow it, and its numbers are those of the API", async (t) => {
  const page = await open(t, "preset=schwoebel&steps=10&duration=1500", { reducedMotion: "no-preference" });
  const first = await picture(page, "train");
  await page.waitForFunction(() => document.querySelector("[data-plot=train] [data-input=scrub]").value > 40);
  assert.notEqual(await picture(page, "train"), first);
  await canvas(page, "positions").click({ position: { x: 460, y: 100 } });
  await settle(page);
  assert.match(await page.textContent("[data-plot=train] .clock"), /^t = 14\d0 s$/);
  assert.ok(await page.isVisible('[data-plot="bunches"] .cursor'));
  const save = async (plot, format) => (await exported(page, `[data-plot="${plot}"]`, format.toUpperCase())).bytes.toString();
  const rows = (await save("train", "csv")).trim().split("\n").slice(1).map((line) => line.split(",").map(Number));
  const [expected] = bcf.evolveTrain({ preset: "schwoebel" }, rows[0].slice(3), [1500]);
  rows.at(-1).slice(3).forEach((width, index) => close(width, expected[index], 1e-3));
  assert.match(await save("train", "svg"), /illustrative/);
  assert.match(await save("map", "svg"), /straight and even/);
});

test("a long run shows progress, can be cancelled, keeps what it has, and runs again", async (t) => {
  const page = await site.open(t, "#v=1&view=train&preset=SD3&G=0.0127&steps=2000");
  await page.waitForFunction(() => document.getElementById("train-progress").value > 0);
  await button(page, "Cancel").click();
  assert.match(await page.textContent("#train-notes"), /Cancelled/);
  assert.doesNotMatch(await description(page, "shares"), /After 0 s/);
  await button(page, "Run again").click();
  await page.waitForSelector("#train[data-running]");
  await enter(page, "steps", "8");
  await finished(page);
  assert.match(await description(page, "train"), /of 8 steps\. In 2000 s/);
});

test("the unit is edited in place, lives in the link, and keeps the miscut", async (t) => {
  const page = await open(t, "steps=12");
  await page.getByText("Edit the unit").click();
  await button(page, "Add a step").click();
  await hashMatches(page, /unit=1000:0.001:0.001:0:[^,]+,0.74:[^,]+,0.74:[^,]+&w=8.595e-8/);
  await settle(page);
  assert.deepEqual([await field(page, "miscut").inputValue(), await field(page, "kA_plus").isVisible()], ["0.52", false]);
  await enter(page, page.getByLabel("κ₋ of step 3"), "fast");
  assert.match(await page.textContent("#unit-error"), /Step 3: κ₋: .*not a number/);
  await enter(page, page.getByLabel("κ₋ of step 3"), "0,5");
  await hashMatches(page, /,0.74:0.5:1.5:/);
  await page.click('[data-value="explore"]');
  await page.waitForSelector("#bunching:has-text('unit of its own')");
  await page.getByRole("link", { name: "See it in Train" }).click();
  await button(page, "Go back to A and B").click();
  await hashMatches(page, /^#v=1&steps=12&view=train$/);
});

test("a preset of SiC opens in Train, labelled as illustrative", async (t) => {
  const page = await site.openForm(t);
  await field(page, "preset").selectOption("6H-half");
  await finished(page);
  assert.match(await page.textContent(".verdict"), /gather.*groups of 3.*illustrative/s);
  assert.match(await description(page, "bunches"), /3\.0 steps on average, and 3 at most/);
});

test("a terrace that closes stops the run, and the page says why", async (t) => {
  const page = await open(t, "ell=0&steps=8");
  assert.match(await page.textContent("#train-notes"), /a terrace closes, for want of repulsion/);
});

test("Share embeds the train, which runs in a sandboxed frame", async (t) => {
  const page = await open(t, "preset=schwoebel&steps=12");
  await button(page, "Share").click();
  await settle(page);
  const code = await page.inputValue("#embed-code");
  assert.match(code, /view=train&amp;embed=1&amp;theme=light&amp;show=train,ripples,spread&amp;controls=G"/);
  const host = await site.host(t, code.replace("<iframe", '<iframe sandbox="allow-scripts"'));
  const frame = await (await host.locator("iframe").elementHandle()).contentFrame();
  await ready(frame);
  await frame.waitForSelector('[data-plot="train"] canvas[aria-label*="In 10000 s"]');
  assert.deepEqual([await blankPlots(frame), await frame.isHidden("#bunching")], [[], true]);
});

test("a page that may not start workers says so", async (t) => {
  const page = await site.blank(t);
  await page.addInitScript(() => delete globalThis.Worker);
  await page.goto(`${site.url}#v=1&view=train`);
  await page.waitForSelector("#train-notes:has-text('not allowed to start workers')");
});
