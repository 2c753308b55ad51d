// The part of the benchmark that runs in Chromium.

import { gzipSync } from "node:zlib";
import { bcf } from "../support/api.js";
import { launch, ready, serve } from "../support/site.js";
import { waferStudy } from "../support/studies.js";
import { median, row } from "./timing.js";

const percentile = (list) => list.toSorted((a, b) => a - b)[Math.floor(0.95 * list.length)];

/** In the page: milliseconds for each of 300 moves of a slider, from the event until the plots are drawn, and until the frame is painted. */
async function dragTimes() {
  const slider = document.querySelector('.field[data-key="kB_plus"] .slider');
  const frame = () => new Promise((done) => requestAnimationFrame(done));
  const times = { script: [], frame: [] };
  for (let move = 0; move < 300; move++) {
    await frame();
    await new Promise((done) => setTimeout(done));
    let start = performance.now();
    // Callbacks run in order, so these two stand either side of the page's own.
    const before = frame().then(() => performance.now());
    slider.value = 150 + (move % 80);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    const handling = performance.now() - start;
    const after = frame().then(() => performance.now());
    start = (await before) - handling;
    times.script.push((await after) - start);
    // A message is delivered once the frame's style, layout and paint are done.
    const { port1, port2 } = new MessageChannel();
    await new Promise((done) => {
      port1.onmessage = done;
      port2.postMessage(0);
    });
    times.frame.push(performance.now() - start);
  }
  return times;
}

/** In the page: milliseconds from the click to the result and to the last interval. */
function fitTimes() {
  return new Promise((done) => {
    const times = {};
    const start = performance.now();
    const watch = setInterval(() => {
      const now = performance.now();
      if (!document.getElementById("answer").hidden) times.result ??= now - start;
      if (document.querySelector("#profile-plots .card:nth-child(9)")) times.intervals ??= now - start;
      if (now - start > times.intervals + 200) {
        clearInterval(watch);
        done(times);
      }
    }, 4);
    document.getElementById("fit-start").click();
  });
}

/** In the page: milliseconds from the click until the fit has ended, with all its intervals and tests. */
function studyTime() {
  return new Promise((done) => {
    const start = performance.now();
    document.getElementById("fit-start").click();
    const watch = setInterval(() => {
      if (document.getElementById("answer").hidden || document.querySelector("#fit[data-running]")) return;
      clearInterval(watch);
      done(performance.now() - start);
    }, 4);
  });
}

/** A row for each model: fifteen wafers with errors in w and G, in two conditions. `open` gives a page for a fragment. */
export async function measureStudyPage(open) {
  const cell = ({ G, f, sigma, w, ...details }) => `${G}:${f}:${sigma}:${w}${Object.entries(details).map(([name, value]) => `!${name}.${value}`).join("")}`;
  const data = `steady:study,${waferStudy(15, 1).rows.map(cell).join(",")}`;
  for (const model of ["mixed", "simplified", "exact"]) {
    const runs = [];
    for (let run = 0; run < 3; run++) {
      const page = await open(bcf.toLink({ view: "fit", fit_model: model, differ: "D_rho", data }));
      runs.push(await page.evaluate(studyTime));
      await page.close();
    }
    row(`15 wafers with errors in w and G, in two conditions, with all intervals: ${model} model`, `${(median(runs) / 1e3).toFixed(1)} s`);
  }
}

/** In the page: milliseconds from the click to the first picture of the posterior and to its end. */
function posteriorTimes() {
  return new Promise((done) => {
    const [start, times] = [performance.now(), {}];
    const watch = setInterval(() => {
      if (!document.getElementById("posterior-result").hidden) times.first ??= performance.now() - start;
      if (document.querySelector("#fit[data-running]")) return;
      clearInterval(watch);
      done({ ...times, all: performance.now() - start });
    }, 4);
    document.getElementById("sample").click();
  });
}

/** In the page: milliseconds from opening Train until its map, and its run too, are complete; then between 200 frames of play. */
async function trainTimes() {
  const frame = () => new Promise((done) => requestAnimationFrame(done));
  const [start, times] = [performance.now(), { frames: [] }];
  document.querySelector('[data-value="train"]').click();
  do {
    await frame();
    if (document.querySelector('[data-plot="map"] canvas')?.ariaLabel.includes("are done") === false) times.map ??= performance.now() - start;
  } while (!times.map || document.querySelector("#train[data-running]"));
  times.all = performance.now() - start;
  document.querySelector("[data-plot=train] [data-action=play]").click();
  for (let last = await frame(); times.frames.length < 200; ) times.frames.push(-last + (last = await frame()));
  return times;
}

export async function measurePage() {
  const [site, browser] = [await serve(), await launch()];
  /** For each view, its main-thread tasks over 50 ms: while the page loads, and afterwards. */
  const longTasks = new Map();
  const open = async (fragment, prepare) => {
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, reducedMotion: "reduce" });
    let phase = "loading";
    await page.exposeFunction("noteTask", (view, duration) => {
      const key = phase === "loading" ? phase : view;
      longTasks.set(key, [...(longTasks.get(key) ?? []), duration]);
    });
    await page.addInitScript(() => {
      const note = (task) => globalThis.noteTask(document.documentElement.dataset.view, task.duration);
      new PerformanceObserver((list) => list.getEntries().forEach(note)).observe({ type: "longtask" });
    });
    prepare?.(page);
    await page.goto(site.url + fragment);
    await ready(page);
    await page.waitForTimeout(1000);
    phase = "in use";
    return page;
  };
  const ms = (value) => `${value.toFixed(value < 100 ? 1 : 0)} ms`;

  for (const [name, fragment] of [["Explore", ""], ["an embed", "#embed=1"], ["Learn", "#view=learn"], ["Fit", "#view=fit"]]) {
    const bodies = new Map();
    const page = await open(fragment, (blank) => blank.on("response", (response) => bodies.set(response.url(), response.body())));
    const size = (await Promise.all(bodies.values())).reduce((sum, body) => sum + gzipSync(body, { level: 6 }).length, 0);
    row(`First load of ${name}, gzipped`, `${(size / 1e3).toFixed(0)} kB`);
    for (const view of fragment ? [] : ["fit", "train", "kinks", "learn"]) {
      await page.click(`#views [data-value=${view}]`);
      await page.waitForTimeout(2000);
    }
    await page.close();
  }

  for (const model of ["exact", "simplified"]) {
    const page = await open(`#model=${model}`);
    const drags = [];
    for (let run = 0; run < 5; run++) drags.push(await page.evaluate(dragTimes));
    const [script, frame] = ["script", "frame"].map((key) => median(drags.map((drag) => percentile(drag[key]))));
    row(`Slider to plots, ${model}, 95th percentile: drawn, and with layout and paint`, `${ms(script)}, ${ms(frame)}`);
    await page.close();
  }

  for (const scenario of ["preset=SD3&G=0.0127", "preset=table1", "preset=6H-whole"]) {
    const runs = [];
    for (let run = 0; run < 5; run++) {
      const page = await open(`#${scenario}&steps=100`);
      runs.push(await page.evaluate(trainTimes));
      await page.close();
    }
    const figures = [(run) => run.map, (run) => run.all, (run) => percentile(run.frames)].map((read) => ms(median(runs.map(read))));
    row(`Train of 100 steps, ${scenario}: map, run, and 95th percentile between frames`, figures.join(", "));
  }

  const [fits, posteriors] = [[], []];
  for (let run = 0; run < 5; run++) {
    const page = await open("#view=fit");
    fits.push(await page.evaluate(fitTimes));
    posteriors.push(await page.evaluate(posteriorTimes));
    await page.close();
  }
  row("Fit button to result, and to all intervals", ["result", "intervals"].map((key) => ms(median(fits.map((fit) => fit[key])))).join(", "));
  row("Posterior of that fit: first picture, and converged", ["first", "all"].map((key) => ms(median(posteriors.map((each) => each[key])))).join(", "));
  await measureStudyPage(open);
  const tasks = [...longTasks].map(([key, durations]) => `${key}: ${durations.length}, of up to ${ms(Math.max(...durations))}`);
  row("Main-thread tasks over 50 ms in all of that", tasks.join("; ") || "none");
  console.log(`\nChromium ${browser.version()}, headless`);
  await browser.close();
  site.close();
}
