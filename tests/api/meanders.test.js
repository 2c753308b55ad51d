// `meanders` of the built API.

import assert from "node:assert/strict";
import test from "node:test";
import { bcf, close, dataFile } from "../support/api.js";

const cases = (name) => JSON.parse(dataFile(name)).cases;

test("waves along the steps match both references", () => {
  for (const { scenario, modes } of [...cases("meanders.json"), ...cases("waves.json")]) {
    for (const { k, q, growth, frequency } of modes) {
      const [found] = bcf.meanders(scenario, [k], q).modes;
      close(found.growth, growth, 1e-6);
      assert.ok(Math.abs(Math.abs(found.frequency) - frequency) <= 1e-6 * Math.hypot(growth, frequency));
    }
  }
});

test("the fastest wave in phase matches the reference, and bounds the default list", () => {
  for (const { scenario, fastest } of cases("meanders.json")) {
    const found = bcf.meanders(scenario);
    if (fastest) close(found.fastest.growth, fastest.growth, 5e-6);
    else assert.ok(found.fastest.growth <= 0);
    assert.ok(found.modes.every((mode) => mode.growth <= Math.max(0, found.fastest.growth)));
    assert.ok(found.fastestOfAnyPhase.growth >= found.fastest.growth);
  }
});

test("at k = 0 the waves are the ripples", () => {
  for (const scenario of [{ preset: "SD3", G: 0.0127 }, { preset: "table1", G: -0.0018 }, { preset: "M1", G: 0.01 }, { preset: "6H-half" }]) {
    const [wave, ripple] = [bcf.meanders(scenario, [0], 1.2).modes[0], bcf.ripples(scenario, [1.2]).modes[0]];
    close(wave.growth, ripple.growth, 1e-6);
    close(wave.frequency, ripple.frequency, 1e-6);
  }
});

test("bad input to meanders is named", () => {
  assert.throws(() => bcf.meanders({}, [-1]), /^Error: k/);
  assert.throws(() => bcf.meanders({}, [1e7], 4), /^Error: q/);
  assert.throws(() => bcf.meanders({}, 1e7), /^Error: k/);
  assert.throws(() => bcf.meanders({ capillary: 0 }), /capillary/);
  assert.throws(() => bcf.meanders({ preset: "D1" }), Error);
});
