// The benchmark. `cargo xtask bench` builds what it needs and runs it; docs/performance.md explains it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { bcf, bytes, seeded, traceCsv } from "../support/api.js";
import { measurePage } from "./page.js";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const time = (seconds) => (seconds < 1e-3 ? `${(seconds * 1e6).toPrecision(3)} µs` : `${Number((seconds * 1e3).toPrecision(3))} ms`);
const ratio = (slow, fast) => `${Number((slow / fast).toPrecision(3))}×`;
const row = (name, figure) => console.log(`| ${name} | ${figure} |`);

/** The fastest of many runs, since other work on the machine can only add time. */
function measure(work, repeats = 1, tries = 15) {
  let value;
  const runs = Array.from({ length: tries }, () => {
    const start = performance.now();
    value = work(repeats);
    return (performance.now() - start) / 1e3 / repeats;
  });
  return { seconds: Math.min(...runs), value };
}

/** The time to read and compare a trace, and the memory that a fresh copy of the wasm grows to for it. */
async function traceCost(rows) {
  const api = await import(`../../dist/api/bcf.js?${rows}`);
  const { memory } = await api.default({ module_or_path: bytes });
  const text = traceCsv(rows);
  const { seconds } = measure(() => api.compare({ preset: "SM1" }, [api.readTable(text)]));
  return { seconds, megabytes: memory.buffer.byteLength / 1e6 };
}

const run = (program, ...args) => JSON.parse(execFileSync(program, args, { env: { ...process.env, OMP_NUM_THREADS: "1" } }));
const native = run(process.env.NATIVE);
const scipy = run(process.env.PYTHON, new URL("reference.py", import.meta.url).pathname);
const kernels = (await WebAssembly.instantiate(readFileSync(process.env.KERNELS))).instance.exports;
const wasm = { chi2: measure(kernels.chi2, 100_000), bare: measure(kernels.bare, 100_000), ripples: measure(kernels.ripples, 100_000), hits: kernels.search(500) };
const search = measure((starts) => bcf.fit({ starts, intervals: false }).chi2, 500);
const compare = measure((repeats) => Array.from({ length: repeats }, () => bcf.compare({ model: "simplified" }).chi2)[0], 5000);

for (const other of [native.chi2, wasm.chi2, compare]) assert.ok(Math.abs(other.value / scipy.chi2.value - 1) < 1e-8, "χ² disagrees with SciPy");
assert.ok(Math.abs(search.value - 18.787) < 0.02, "the search missed the best minimum");

console.log(`\n${cpus().length} × ${cpus()[0].model}, Node ${process.version}, SciPy ${scipy.version}\n\n| Measure | Result |\n|---|---|`);
row("One χ²: SciPy, native, wasm", [scipy, native, wasm].map((one) => time(one.chi2.seconds)).join(", "));
row("One χ²: SciPy over wasm", ratio(scipy.chi2.seconds, wasm.chi2.seconds));
row("Bare loop: native, wasm", [native, wasm].map((one) => time(one.bare.seconds)).join(", "));
row("One χ² in wasm over the bare loop: native, wasm", [native, wasm].map((one) => ratio(wasm.chi2.seconds, one.bare.seconds)).join(", "));
row("One compare() call, with its JavaScript objects", time(compare.seconds));
row("One start: SciPy, native, shipped wasm", [scipy.search, native.search, search].map((one) => time(one.seconds)).join(", "));
row("One start: SciPy over wasm", ratio(scipy.search.seconds, search.seconds));
row("Starts that reach 18.79: SciPy, wasm", [scipy.search.value, wasm.hits].map((share) => `${(100 * share).toFixed(0)} %`).join(", "));
row("The fastest ripple at four conditions: native, wasm", [native, wasm].map((one) => `${time(one.ripples.seconds)} (${ratio(one.ripples.seconds, one.chi2.seconds)} one χ²)`).join(", "));
const sd3 = { preset: "SD3", model: "exact", G: 0.0127 };
const ring = (steps) => {
  const [unit, random] = [bcf.ripples(sd3).widths, seeded(1)];
  return Array.from({ length: steps }, (_, index) => unit[index % 2] * (1 + 0.02 * (random() - 0.5)));
};
const speeds = [200, 2000].map(ring).map((widths) => measure((repeats) => Array.from({ length: repeats }, () => bcf.stepVelocities(sd3, widths)), 20));
row("stepVelocities() for 200 and 2,000 steps", speeds.map((one) => time(one.seconds)).join(", "));
row("evolveTrain() of SD3 through its collapse, 20 and 200 steps", [20, 200].map((steps) => time(measure(() => bcf.evolveTrain(sd3, ring(steps), [600]), 1, 3).seconds)).join(", "));
const [small, large] = [await traceCost(10_000), await traceCost(100_000)];
row("Trace of 10,000 and 100,000 rows: time", `${time(small.seconds)}, ${time(large.seconds)} (${ratio(large.seconds, small.seconds)})`);
row("The same: wasm memory", `${small.megabytes.toFixed(1)} MB, ${large.megabytes.toFixed(1)} MB (${ratio(large.megabytes, small.megabytes)})`);
await measurePage(row, median);
