import assert from "node:assert/strict";
import test from "node:test";
import { bcf, dataFile } from "../support/api.js";

const load = (name) => JSON.parse(new TextDecoder().decode(dataFile(name)));
const near = (found, expected, tolerance, what) => assert.ok(Math.abs(found - expected) <= tolerance, `${what}: ${found} against ${expected}`);
const scaled = (key, value) => (key === "f0" || key === "D_rho_M0" ? value : Math.log(value));

for (const [name, { options, logEvidence, quantiles }] of Object.entries(load("posterior.json"))) {
  test(`the posterior of the ${name} model is the reference's`, () => {
    const found = bcf.posterior({ ...options, seed: 12 });
    assert.deepEqual([found.converged, found.warnings], [true, []]);
    near(found.logEvidence, logEvidence, 0.15, "ln Z");
    assert.ok(found.logEvidenceError > 0 && found.logEvidenceError < 0.05 && found.effectiveSamples > 8000);
    for (const [key, expected] of Object.entries(quantiles)) {
      const [lower, median, upper] = expected.map((value) => scaled(key, value));
      const tolerance = 0.1 * (upper - lower);
      for (const [which, value] of Object.entries({ lower, median, upper })) near(scaled(key, found.parameters[key][which]), value, tolerance, `${key} ${which}`);
      const sorted = found.samples.map((sample) => scaled(key, sample[key])).sort((a, b) => a - b);
      near(sorted[sorted.length / 2], median, tolerance, `${key} of the samples`);
    }
    near(found.modes.reduce((sum, mode) => sum + mode.share, 0), 1, 1e-9, "shares");
  });
}

test("under calmFor no sample bunches, and what people quote follows from the samples", () => {
  const predict = { kind: "steady", rows: [{ G: 0, f: 0.5, sigma: 1 }] };
  const options = { model: "mixed", form: 1, calmFor: 600, validOnly: true, predict, scenario: { preset: "M1" } };
  const found = bcf.posterior(options);
  for (const sample of found.samples.slice(0, 100)) {
    for (const G of [-0.0018, 0.0109, 0.0127]) assert.ok(bcf.ripples({ preset: "M1", ...sample, G }).fastest.growth <= 1.000001 / 600);
  }
  assert.ok(found.logEvidence < bcf.posterior({ ...options, calmFor: 0, runs: 2 }).logEvidence - 1);
  // With M₀ = 0, f* is f⁰ and so is the steady state at rest.
  for (const which of ["lower", "median", "upper"]) {
    near(found.derived.f_star[which], found.parameters.f0[which], 1e-12, "f*");
    near(found.predictions[0][which], found.parameters.f0[which], 0.002, "prediction");
    near(found.derived.ell[which] ** 3 * found.assumed.D * found.assumed.rho_eq, found.parameters.D_rho_ell3[which], 1e-27, "ℓ");
  }
  const best = found.next.find((each) => "G" in each);
  const predicted = found.samples.slice(0, 200).map((sample) => bcf.steadyStates({ preset: "M1", ...sample, G: best.G, w: best.w })[0].f);
  near(predicted.filter((f) => f > best.lower && f < best.upper).length / 200, 0.68, 0.08, "the next measurement");
  assert.deepEqual(bcf.posterior(JSON.parse(JSON.stringify(found.request))), found);
});

test("a fit that has to stay calm reaches the reference, and lists the closer fits with their reasons", () => {
  const { chi2, calmFor } = load("calm-fits.json");
  for (const form of [1, 2, 3]) {
    const result = bcf.fit({ form, calmFor, validOnly: form !== 2, seed: 70 + form, intervals: false });
    near(result.chi2, chi2[`form${form}`], 0.02, `form ${form}`);
    near(bcf.compare({ ...result.scenario, model: "exact" }).chi2, result.exactChi2, 1e-6, "exact");
    assert.deepEqual([result.minima[0].chi2, result.minima[0].admitted], [result.chi2, true]);
    const closer = result.minima.filter((minimum) => minimum.chi2 < result.chi2);
    assert.ok(closer.length > 0 && closer.every((minimum) => !minimum.admitted && /bunch/.test(minimum.reason)));
  }
});

test("the mixed limit cannot stay calm while it evaporates, and the error says so", () => {
  assert.throws(() => bcf.fit({ model: "mixed", calmFor: 1e4, starts: 5 }), /no parameters were found.*χ² = 24\.34.*at G = −0\.0018/);
  assert.throws(() => bcf.posterior({ model: "mixed", calmFor: 1e4 }), /no part of the prior/);
});

test("an interval names a bound as its end", () => {
  const { upper, ends } = bcf.fit({ model: "mixed", form: 1, parameters: { D_over_kB_zero: { max: 5e-9 } } }).parameters.D_over_kB_zero;
  assert.deepEqual([upper, ends[0].by, ends[1]], [null, "data", { value: 5e-9, by: "user" }]);
});
