import assert from "node:assert/strict";
import test from "node:test";
import { bcf, dataFile, reference, traceCsv } from "../support/api.js";

const near = (found, expected, tolerance) => assert.ok(Math.abs(found - expected) <= tolerance, `${found} against ${expected}`);

test("the default search reaches the best known minima", () => {
  for (const form of [1, 2, 3]) {
    const result = bcf.fit({ model: "simplified", form, seed: 40 + form, intervals: false });
    near(result.chi2, reference.best_known_chi2_simplified[`form${form}`], 0.02);
    near(bcf.compare(result.scenario).chi2, result.chi2, 1e-9);
    assert.equal(result.parameters.f0.lower, null);
  }
});

test("one start from each published fit does at least as well as its printed parameters", () => {
  for (const [preset, published] of Object.entries(reference.published_fits)) {
    const result = bcf.fit({ scenario: { preset }, form: Number(preset.at(-1)), starts: 1, intervals: false });
    // D2 as printed lies just outside its own bound.
    assert.ok(result.chi2 <= Math.min(published.chi2, reference.refitted_chi2[preset] ?? Infinity) + 1e-6, `${preset}: ${result.chi2}`);
    near(bcf.compare(result.scenario).chi2, result.chi2, 1e-9);
  }
});

test("M1 has lmfit's errors, and the switch scales them", () => {
  const [plain, scaled] = [false, true].map((scaleErrors) => bcf.fit({ model: "mixed", form: 1, scaleErrors }));
  for (const [key, { value, stderr, profile_68: limits }] of Object.entries(reference.M1_uncertainties.parameters)) {
    const found = plain.parameters[key];
    near(found.stderr, stderr, 0.01 * stderr);
    [found.lower, found.upper].forEach((limit, side) => near(limit, limits[side], 0.01 * Math.abs(limits[side] - value)));
    near(scaled.parameters[key].stderr / found.stderr, Math.sqrt(plain.chi2 / 6), 1e-9);
    assert.ok(scaled.parameters[key].upper > found.upper);
  }
  assert.deepEqual([plain.dof, plain.parameters.D_rho_M0.fixed], [6, true]);
  assert.match(plain.warnings[0], /poor/);
});

test("the GaN data give no finding, and the synthetic study gives true ones", () => {
  const gan = bcf.fit({ validOnly: true, calmFor: 1e4, intervals: false });
  assert.deepEqual([gan.findings, gan.errorScale, gan.request.scaleErrors], [[], 1, false]);
  near(gan.findingThreshold, 18.513 * gan.reducedChi2, 0.01);

  const data = ["steady", "traces"].map((name) => bcf.readTable(dataFile(`synthetic-two-widths/${name}.csv`)));
  const { findings } = bcf.fit({ data, intervals: false });
  assert.ok(findings.length > 0);
  for (const { step, is } of findings) {
    const [below, above, across] = reference.synthetic_two_widths.kinetic_lengths.slice(step === "A" ? 0 : 3);
    const truth = { "easier-from-above": above < below, "easier-from-below": below < above, transparent: across < Math.min(below, above), opaque: across > Math.max(below, above) };
    assert.ok(truth[is], `${step} ${is}`);
  }
});

test("a fit that meets no constraint is refused with the option to leave out", () => {
  assert.throws(() => bcf.fit({ model: "mixed", form: 1, calmFor: 1e4, starts: 10 }), /χ² = 25\.07.*the steps bunch.*Leave out calmFor/);
});

test("at one width the degeneracy is stated and voids the error bars", () => {
  const result = bcf.fit();
  assert.deepEqual([result.free, result.rank], [9, 8]);
  assert.ok(result.warnings.some((warning) => /second width/.test(warning)));
  assert.deepEqual(Object.keys(result.parameters).filter((key) => result.parameters[key].stderr !== null), ["f0"]);
});

test("two widths give full rank, and a χ² below that of the truth", () => {
  const truth = reference.synthetic_two_widths;
  const data = ["steady", "traces"].map((name) => bcf.readTable(dataFile(`synthetic-two-widths/${name}.csv`)));
  const lengths = ["kA_plus", "kA_minus", "kA_zero", "kB_plus", "kB_minus", "kB_zero"].map((key, index) => [`D_over_${key}`, truth.kinetic_lengths[index]]);
  const scenario = { model: "simplified", ...Object.fromEntries(lengths), D_rho_ell3: truth.D_rho_ell3, f0: truth.f0 };
  near(bcf.compare(scenario, data).chi2, truth.chi2_at_truth, 1e-5);
  const result = bcf.fit({ data, intervals: false });
  assert.ok(result.chi2 <= truth.chi2_at_truth && result.rank === 9 && result.points === 138);
});

test("a report repeats exactly after a trip through JSON", () => {
  const options = { model: "exact", form: 1, starts: 4, seed: 9, intervals: false, scenario: { tau: Infinity }, parameters: { f0: { min: 0.45 }, D_over_kA_zero: { fixed: Infinity } } };
  const result = bcf.fit(options);
  assert.deepEqual(bcf.fit(JSON.parse(JSON.stringify(result)).request), result);
  near(result.parameters.f0.value, 0.45, 1e-12);
});

test("a trace of 100,000 rows can be fitted", () => {
  const data = [bcf.readTable(traceCsv(100_000)), bcf.readTable(dataFile("gan/steady.csv"))];
  const result = bcf.fit({ model: "mixed", form: 1, data, starts: 5, intervals: false });
  assert.ok(result.chi2 <= bcf.compare({ preset: "SM1" }, data).chi2);
  near(result.parameters.f0.value, 0.441, 0.001);
});

test("a prediction has an error bar even where the parameters have none", () => {
  const predict = { kind: "steady", rows: [{ G: 0, f: 0.5, sigma: 1 }] };
  const { predictions, parameters } = bcf.fit({ form: 1, predict, intervals: false });
  near(predictions[0].predicted, parameters.f0.value, 1e-12);
  near(predictions[0].stderr, reference.M1_uncertainties.parameters.f0.stderr, 2e-4);
});

test("the next measurement is one on which the rivals do differ by that much", () => {
  const found = bcf.nextMeasurement({ preset: "SM1" }, { preset: "SD3" });
  assert.ok(found.length === 4 && found[0].w > 1e-7 && found[0].sigmas > found[3].sigmas);
  for (const { G, w, sigmas } of found.filter((entry) => "G" in entry)) {
    const [one, other] = ["SM1", "SD3"].map((preset) => bcf.steadyStates({ preset, G, w })[0].f);
    near(sigmas, Math.abs(one - other) / 0.014, 1e-9);
  }
});
