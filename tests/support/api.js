// The built API, loaded as Node loads it, and the reference values.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const bcf = await import("../../dist/api/bcf.js");
export const bytes = readFileSync(new URL("../../dist/api/bcf_bg.wasm", import.meta.url));
await bcf.default({ module_or_path: bytes });

export const dataPath = (name) => fileURLToPath(new URL(`../data/${name}`, import.meta.url));
export const dataFile = (name) => readFileSync(dataPath(name));
export const reference = JSON.parse(dataFile("values.json"));

export const close = (found, expected, tolerance) => assert.ok(Math.abs(found - expected) <= tolerance * Math.abs(expected), `${found} against ${expected}`);

/** A synthetic, noise-free trace of SM1 as CSV. */
export function traceCsv(rows) {
  const times = Array.from({ length: rows }, (_, index) => (1500 * (index + 1)) / rows);
  const fractions = bcf.trajectory({ preset: "SM1", G: 0.0127 }, 0.441, times);
  return `G_from,G_to,t,f,sigma\n${times.map((t, index) => `0,0.0127,${t},${fractions[index].toFixed(6)},0.01`).join("\n")}\n`;
}

/** A small seeded generator (mulberry32) of numbers from 0 to 1. */
export function seeded(seed) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}
