// The benchmark. `cargo xtask bench` builds what it needs and runs it; docs/performance.md explains it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { bcf, dataFile, traceCsv } from "../support/api.js";
import { measurePage } from "./page.js";
import { measureScans } from "./scans.js";
import { measureStudies } from "./studies.js";
import { cost, growth, measure, python, race, ratio, row, time } from "./timing.js";
import { measureTrains } from "./trains.js";

const first = await import(pathToFileURL(join(process.env.BASELINE, "bcf.js")));
await first.default({ module_or_path: readFileSync(join(process.env.BASELINE, "bcf_bg.wasm")) });
const kernels = (await WebAssembly.instantiate(readFileSync(process.env.KERNELS))).instance.exports;

const [native, scipy] = [python("native.py", [process.env.NATIVE]), python("reference.py")];
const search = measure((starts) => bcf.fit({ starts, intervals: false }).chi2, 500, 30);
const [chi2, bare, ripples] = race([kernels.chi2, kernels.bare, kernels.ripples], 10_000, 150);
const compare = measure((repeats) => Array.from({ length: repeats }, () => bcf.compare({ model: "simplified" }).chi2)[0], 5000);
for (const other of [native.chi2, chi2, compare]) assert.ok(Math.abs(other.value / scipy.chi2.value - 1) < 1e-8, "χ² disagrees with SciPy");
assert.ok(Math.abs(search.value - 18.787) < 0.02, "the search missed the best minimum");

const tools = `Node ${process.version}, SciPy ${scipy.version}, dynesty ${native.dynesty.version}`;
console.log(`\n${cpus().length} × ${cpus()[0].model}, ${tools}\n\n| Measure | Result |\n|---|---|`);
const study = (api) => ["steady", "traces"].map((name) => api.readTable(dataFile(`synthetic-two-widths/${name}.csv`)));
for (const [name, options] of [["138 rows with traces", (api) => ({ data: study(api) })], ["exact model", () => ({ model: "exact" })]]) {
  const [then, now] = race([first, bcf].map((api) => () => api.fit(options(api)).chi2), 1, 5);
  assert.ok(Math.abs(now.value - then.value) < 1e-4, `χ² is ${now.value}, and was ${then.value}`);
  row(`Fit with intervals, ${name}, χ² = ${now.value.toFixed(4)}: first release, now`, `${time(then.seconds)}, ${time(now.seconds)} (${ratio(then.seconds, now.seconds)})`);
}
row("Fit with intervals, exact model on the 138 rows", time(measure(() => bcf.fit({ model: "exact", data: study(bcf) }), 1, 2).seconds));
row("One χ²: SciPy, native, wasm", [scipy.chi2, native.chi2, chi2].map((one) => time(one.seconds)).join(", "));
row("Bare loop: native, wasm", [native.bare, bare].map((one) => time(one.seconds)).join(", "));
row("One χ² over the bare loop, in wasm", ratio(chi2.seconds, bare.seconds));
row("One compare() call, with its JavaScript objects", time(compare.seconds));
row("One start: SciPy, native, wasm", `${[scipy.search, native.search, search].map((one) => time(one.seconds)).join(", ")} (${ratio(scipy.search.seconds, search.seconds)})`);
row("Starts that reach 18.79: SciPy, wasm", [scipy.search.value, kernels.search(500)].map((share) => `${(100 * share).toFixed(0)} %`).join(", "));
row("The fastest ripple at four conditions: native, wasm", [native.ripples, ripples].map((one) => time(one.seconds)).join(", "));

const [nested, ours] = [native.dynesty, measure(() => bcf.posterior({ validOnly: true, calmFor: 1e4 }), 1, 2)];
row("GaN posterior on one thread: dynesty, wasm", `${time(nested.seconds)}, ${time(ours.seconds)} (${ratio(nested.seconds, ours.seconds)})`);
row("Their ln Z", `${nested.value.toFixed(2)} ± ${nested.error.toFixed(2)}, ${ours.value.logEvidence.toFixed(3)} ± ${ours.value.logEvidenceError.toFixed(3)}`);
for (const model of ["simplified", "exact"]) {
  const { seconds, value } = measure(() => bcf.posterior({ model, data: study(bcf) }), 1, 1);
  assert.ok(value.converged && Math.abs(value.logEvidence + 94.565) < 0.05, `ln Z of the 138 rows is ${value.logEvidence}`);
  row(`Posterior of the 138 rows on one thread, ${model} model`, `${time(seconds)} for ${value.runs} runs, worth ${value.effectiveSamples} samples`);
}

measureStudies(kernels);
await measureScans();
await measureTrains();
const trace = (text) => cost((api) => api.compare({ preset: "SM1" }, [api.readTable(text)]), 5);
growth("Reading and comparing 10,000 and 100,000 trace rows", await trace(traceCsv(10_000)), await trace(traceCsv(100_000)));
await measurePage();
