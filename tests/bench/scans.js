// How the cost of reading and measuring a scan grows with its pixels.

import assert from "node:assert/strict";
import { seeded } from "../support/api.js";
import { cost, row, time } from "./timing.js";

/** A gsf file of ten pairs of terraces with a wider share of 0.7, or of noise alone if the steps have no height. */
function staircase(side, stepHeight) {
  const random = seeded(side);
  const header = `Gwyddion Simple Field 1.0\nXRes = ${side}\nYRes = ${side}\nXReal = 1e-6\nYReal = 1e-6\nXYUnits = m\nZUnits = m\n`;
  const start = header.length + 4 - (header.length % 4);
  const file = new Uint8Array(start + 4 * side * side);
  new TextEncoder().encodeInto(header, file);
  const z = new Float32Array(file.buffer, start);
  const edge = (pairs) => 0.5 + 0.5 * Math.tanh(pairs / 0.03);
  for (let y = 0; y < side; y++) {
    const offset = 3e-10 * random();
    for (let x = 0; x < side; x++) {
      const pairs = (0.8 * x - 0.6 * y) / side / 0.12 + 0.1 * Math.sin((7 * (0.6 * x + 0.8 * y)) / side);
      const within = pairs - Math.floor(pairs);
      const steps = 2 * Math.floor(pairs) + edge(within - 0.15) + edge(within - 0.85);
      z[y * side + x] = offset + 1.4e-10 * random() - stepHeight * steps;
    }
  }
  return file;
}

export async function measureScans() {
  for (const side of [256, 512, 1024, 2048, 4096]) {
    const [steps, noise] = [staircase(side, 2.6e-10), staircase(side, 0)];
    const measured = await cost((api) => api.measureTerraces(api.readScan(steps)), 3);
    assert.ok(Math.abs(measured.value.wider.value - 0.7) < 0.01);
    const refused = await cost((api) => assert.throws(() => api.measureTerraces(api.readScan(noise)), /No steps/), 3);
    row(`Reading and measuring ${side} × ${side} pixels`, `${time(measured.seconds)}, ${measured.megabytes.toFixed(0)} MB; refusing noise, ${time(refused.seconds)}`);
  }
}
