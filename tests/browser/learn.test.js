import assert from "node:assert/strict";
import test from "node:test";
import { bcf } from "../support/api.js";
import { blankPlots, button, description, field, hashMatches, ready, settle, useSite } from "../support/site.js";

const site = useSite();
const LEARN = "#v=1&view=learn";
const top = async (element) => (await element.boundingBox()).y;
const readings = (lesson) => lesson.locator(".figures > div").evaluateAll((all) => Object.fromEntries(all.map(({ children }) => [children[0].textContent, children[1].textContent])));

test("every figure is live, shows the numbers that it asks about, and bears out its answer", async (t) => {
  const page = await site.open(t, LEARN);
  const lessons = await page.locator(".lesson").all();
  assert.equal(lessons.length, 9);
  for (const lesson of lessons) {
    bcf.fromLink(await lesson.getAttribute("data-link"));
    const images = () => lesson.locator("canvas").evaluateAll((all) => all.map((element) => element.toDataURL()).join());
    const [before, opening] = [await images(), await readings(lesson)];
    assert.ok(await lesson.locator("data").first().isHidden());
    await lesson.locator(".slider").first().fill("170");
    await settle(page);
    assert.notEqual(await images(), before);
    await lesson.locator("summary").click();
    for (const answer of await lesson.locator("details p").all()) {
      await answer.getByText("Show me").click();
      await settle(page);
      const [claims, found] = [await answer.locator("data").evaluateAll((all) => all.map((data) => [data.value, data.textContent.replace(/\s/g, " ")])), await readings(lesson)];
      assert.deepEqual(claims.map(([name]) => [name, found[name].replace(/\s/g, " ")]), claims);
      assert.ok(claims.some(([name]) => opening[name] !== found[name]));
    }
  }
  assert.deepEqual([await blankPlots(page), await page.locator(".card[data-empty]").count()], [[], 0]);
});

test("every figure names its parameters, and those of GaN are Table I", async (t) => {
  const page = await site.open(t, LEARN);
  for (const lesson of await page.locator(".lesson").all()) {
    const { preset } = bcf.fromLink(await lesson.getAttribute("data-link"));
    assert.match(await lesson.locator(".set").textContent(), preset === "table1" ? /^Parameters: (Table I|four sets)/ : /^Parameters: illustrative/);
  }
});

test("one barrier makes steps meander in growth and bunch in evaporation, and the run of the section before goes on", async (t) => {
  const page = await site.open(t, `${LEARN}&section=meandering`);
  const section = page.locator("#learn-meandering");
  const growing = await readings(section);
  assert.deepEqual([growing["Fastest meander"], growing["Bunching time"]], ["370 nm", "no bunching"]);
  assert.match(await description(section, "surface"), /slope of a step/);
  await section.locator("summary").click();
  await section.getByText("Show me").first().click();
  await settle(page);
  assert.match(await description(section, "meanders"), /do not meander.*in antiphase grow because straight steps bunch/);
  assert.match(await description(section, "surface"), /terrace’s width/);
  await page.waitForSelector('#learn-bunching [data-plot="train"] canvas[aria-label*="In 10000 s"]');
});

test("the last section marks where each of four sets bunches, and its statistics are those of a fit", async (t) => {
  const page = await site.open(t, `${LEARN}&section=data`);
  const section = page.locator("#learn-data");
  const sets = ["Table I", "SD3", "no-bunching fit (inverse barrier)", "no-bunching fit (Schwoebel barrier)"];
  assert.deepEqual(Object.keys(await readings(section)), sets);
  assert.deepEqual([...(await description(section, "steady")).matchAll(/where (.+?) bunches lie/g)].map((match) => match[1]), sets);

  const { minima, dof } = bcf.fit({ validOnly: true, calmFor: 1e4, intervals: false });
  const [best, next] = minima.filter((minimum) => minimum.admitted).map((minimum) => minimum.chi2);
  const [one, other, gap, reduced, scaled] = [best, next, next - best, best / dof, (dof * (next - best)) / best].map((value) => value.toFixed(1));
  const text = (await section.textContent()).replace(/\s+/g, " ");
  for (const claim of [`one (χ2 = ${one})`, `other (χ2 = ${other})`, `differ by ${gap}`, `reduced χ2 of ${reduced}`, `difference is ${scaled}`]) assert.ok(text.includes(claim), claim);
});

test("the last exercise has one steady state over the whole of its slider", async (t) => {
  const page = await site.open(t, `${LEARN}&section=data`);
  for (let notch = 0; notch <= 400; notch += 50) {
    await page.locator(".lesson .slider").last().fill(String(notch));
    await settle(page);
    assert.doesNotMatch(await description(page.locator("#learn-data"), "steady"), /bistable/);
    const G = await page.locator(".lesson .entry").last().inputValue();
    for (const preset of ["table1", "SD3", "calm", "calm-barrier"]) assert.equal(bcf.steadyStates({ preset, G }).length, 1);
  }
});

test("each section has a link that opens at its heading, and a frame can hold one alone", async (t) => {
  const page = await site.open(t, LEARN);
  const links = await page.locator("#learn h3 a").evaluateAll((all) => all.map((link) => [link.hash, link.textContent]));
  assert.equal(links.length, 10);
  for (const [hash, title] of links) {
    await page.locator("#learn nav").getByText(title).click();
    await hashMatches(page, new RegExp(`^${hash}$`));
    await settle(page);
    const other = await site.open(t, hash);
    for (const each of [page, other]) assert.ok(Math.abs(await top(each.getByRole("heading", { name: title }))) < 40, title);
    await other.close();
  }
  const frame = await site.open(t, `${LEARN}&section=barrier&embed=1`);
  assert.deepEqual([await frame.locator("h3:visible").allTextContents(), await frame.locator("canvas").count()], [["It is harder to step down"], 3]);
});

test("the figures come over several frames, but all at once for a printer", async (t) => {
  const page = await site.open(t, "#v=1&view=kinks");
  const [atFirst, printed] = await page.evaluate(async () => {
    const missing = () => document.querySelectorAll("#learn [data-link]:not(:has(canvas))").length;
    document.querySelector("#views [data-value=learn]").click();
    await new Promise(requestAnimationFrame);
    const before = missing();
    dispatchEvent(new Event("beforeprint"));
    return [before, missing()];
  });
  assert.ok(atFirst > 0);
  assert.deepEqual([printed, await blankPlots(page)], [0, []]);
});

test("Open in Explore lands at the top, and Back, Forward and a reload return to where one was", async (t) => {
  const page = await site.open(t, LEARN, { viewport: { width: 1366, height: 600 } });
  const lesson = page.locator("#learn-transparency .lesson");
  await lesson.locator(".slider").fill("300");
  await lesson.getByText("Open in Explore").scrollIntoViewIfNeeded();
  const [place, value] = [await page.evaluate(() => scrollY), await lesson.locator(".entry").inputValue()];
  await lesson.getByText("Open in Explore").click();
  await page.waitForSelector("#explore:visible");
  await settle(page);
  assert.deepEqual([await page.evaluate(() => scrollY), await field(page, "kB_zero").inputValue(), place > 3000], [0, value, true]);
  await page.evaluate(() => scrollTo(0, 60));
  await page.waitForFunction(() => history.state === 60);
  for (const [move, expected] of [["goBack", place], ["goForward", 60], ["goBack", place], ["reload", place]]) {
    await page[move]();
    await ready(page);
    await page.waitForFunction((expected) => scrollY === expected, expected);
    if (move === "goBack") assert.equal(await lesson.locator(".entry").inputValue(), value);
  }
});

test("each figure has its own link and embed code, as it stands", async (t) => {
  const page = await site.open(t, LEARN);
  const lesson = page.locator("#learn-barrier .lesson");
  await lesson.locator(".entry").last().fill("0.2");
  await lesson.locator(".entry").last().press("Enter");
  await settle(page);
  await lesson.getByText("Share this figure").click();
  await settle(page);
  assert.match(await page.inputValue("#share-link"), /#v=1&preset=barrier&kB_minus=0.2&show=crystal,density,dynamics/);
  const preview = page.frameLocator("#embed-preview iframe");
  await preview.locator("canvas").nth(2).waitFor();
  assert.deepEqual(await preview.locator(".entry:visible").evaluateAll((all) => all.map((input) => [input.name, input.value])), [["kA_minus", "0.01"], ["kB_minus", "0.2"]]);
  await page.keyboard.press("Escape");
  await button(page, "Share").click();
  await settle(page);
  assert.equal(await page.inputValue("#share-link"), site.url + LEARN);
});

test("the mathematics clears its bars, and a symbol is set alike in prose and in an equation", async (t) => {
  const page = await site.open(t, LEARN);
  const gaps = await page.locator("mfrac").evaluateAll((all) => all.map(({ children: [above, below] }) => {
    const boxes = (part) => [...part.querySelectorAll("mi, mn, mtext")].map((symbol) => symbol.getBoundingClientRect());
    return Math.min(...boxes(below).map((box) => box.top)) - Math.max(...boxes(above).map((box) => box.bottom));
  }));
  assert.ok(gaps.length > 5 && gaps.every((gap) => gap >= 7), String(gaps));
  const faces = await page.locator("#learn :is(var, mi:not([mathvariant]))").evaluateAll((all) => all.map((symbol) => getComputedStyle(symbol)).map((style) => [style.fontFamily, style.fontStyle, style.textTransform].join()));
  assert.equal(new Set(faces).size, 1);
  assert.match(await page.getByRole("group", { name: "The boundary condition" }).textContent(), /κ0\(ρabove−ρbelow\)/);
});
