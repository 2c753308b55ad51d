// The part of the benchmark that is about trains of steps.

import assert from "node:assert/strict";
import { bcf, seeded } from "../support/api.js";
import { cost, growth, measure, python, ratio, row, time } from "./timing.js";

const SD3 = { preset: "SD3", model: "exact", G: 0.0127 };
const CALM = { preset: "table1", model: "exact", G: 0.0127 };
/** Seconds, in which SD3 collapses. */
const DURATION = 600;

function ring(scenario, steps) {
  const [unit, random] = [bcf.ripples(scenario).widths, seeded(1)];
  return Array.from({ length: steps }, (_, index) => unit[index % 2] * (1 + 0.02 * (random() - 0.5)));
}

/** Radau's own tightest run is the truth, and its time at our error lies between those of the two runs around that. */
function againstRadau() {
  const widths = ring(SD3, 200);
  const radau = (tolerance) => python("train.py", [], { scenario: bcf.fromLink(bcf.toLink(SD3)), widths, duration: DURATION, tolerance });
  const [truth, ours] = [radau(1e-10).widths, measure(() => bcf.evolveTrain(SD3, widths, [DURATION])[0], 1, 5)];
  const errorOf = (found) => Math.max(...found.map((width, index) => Math.abs(width / truth[index] - 1)));
  const [error, runs] = [errorOf(ours.value), [1e-6, 1e-7, 1e-8, 1e-9].map(radau)];
  const after = runs.findIndex((run) => errorOf(run.widths) <= error);
  assert.ok(after > 0, `our error of ${error} is not among Radau's`);
  const [loose, tight] = runs.slice(after - 1);
  const share = Math.log(errorOf(loose.widths) / error) / Math.log(errorOf(loose.widths) / errorOf(tight.widths));
  const seconds = loose.seconds * (tight.seconds / loose.seconds) ** share;
  row(`200 steps through their collapse, to an error of ${error.toPrecision(2)}: Radau, wasm`, `${time(seconds)}, ${time(ours.seconds)} (${ratio(seconds, ours.seconds)})`);
}

export async function measureTrains() {
  againstRadau();
  for (const [name, scenario, steps] of [["that heal", CALM, 200], ["through their collapse", SD3, 20]]) {
    const evolve = (widths) => cost((api) => api.evolveTrain(scenario, widths, [DURATION]), 5);
    growth(`${steps} and ${10 * steps} steps ${name}`, await evolve(ring(scenario, steps)), await evolve(ring(scenario, 10 * steps)));
  }
}
