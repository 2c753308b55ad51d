// What the parts of the benchmark share.

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { bytes } from "../support/api.js";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const time = (seconds) => (seconds < 1e-3 ? `${(seconds * 1e6).toPrecision(3)} µs` : `${Number((seconds * 1e3).toPrecision(3))} ms`);
export const ratio = (slow, fast) => `${Number((slow / fast).toPrecision(3))}×`;
export const row = (name, figure) => console.log(`| ${name} | ${figure} |`);

/** The fastest run of each piece of work, since other work on the machine can only add time. They take turns, so that a busy spell hits all alike. */
export function race(works, repeats = 1, tries = 15) {
  const results = works.map(() => ({ seconds: Infinity }));
  for (let turn = 0; turn < tries; turn++) {
    works.forEach((work, index) => {
      const start = performance.now();
      const value = work(repeats);
      results[index] = { seconds: Math.min(results[index].seconds, (performance.now() - start) / 1e3 / repeats), value };
    });
  }
  return results;
}

export const measure = (work, ...counts) => race([work], ...counts)[0];

let copies = 0;

/** The time that a fresh copy of the API takes, and the memory that it grows to. */
export async function cost(work, tries) {
  const api = await import(`../../dist/api/bcf.js?${copies++}`);
  const { memory } = await api.default({ module_or_path: bytes });
  return { ...measure(() => work(api), 1, tries), megabytes: memory.buffer.byteLength / 1e6 };
}

/** A row for how two costs compare. */
export function growth(name, small, large) {
  const memory = `${small.megabytes.toFixed(1)} MB, ${large.megabytes.toFixed(1)} MB (${ratio(large.megabytes, small.megabytes)})`;
  row(name, `${time(small.seconds)}, ${time(large.seconds)} (${ratio(large.seconds, small.seconds)}); ${memory}`);
}

/** What a script of this folder prints, on one thread. */
export function python(script, args = [], input = {}) {
  const options = { env: { ...process.env, OMP_NUM_THREADS: "1" }, input: JSON.stringify(input) };
  return JSON.parse(execFileSync(process.env.PYTHON, [fileURLToPath(new URL(script, import.meta.url)), ...args], options));
}
