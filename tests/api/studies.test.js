// Studies through the API: from a grower's sheet to the minima that SciPy found.

import assert from "node:assert/strict";
import test from "node:test";
import { bcf, close, dataFile } from "../support/api.js";
import { TRUTH, waferStudy } from "../support/studies.js";

const expected = JSON.parse(dataFile("studies/expected.json"));
const ALN = { c: 4.982e-10, a: 3.112e-10, rho0: 1.192e19 };

for (const [name, { options, chi2, parameters, conditions = {}, energies = {} }] of Object.entries(expected.fits)) {
  test(`${name} has the minimum that SciPy found`, () => {
    const data = bcf.readTable(dataFile(`studies/${name}`));
    const result = bcf.fit({ ...options, data });
    assert.ok(Math.abs(result.chi2 - chi2) < 0.001, `${result.chi2}`);
    for (const [key, value] of Object.entries(parameters)) close(result.parameters[key].value, value, 1e-3);
    for (const [key, value] of Object.entries(energies)) close(result.energies[key].value, value, 1e-3);
    for (const [label, own] of Object.entries(conditions)) {
      const { value, lower, upper, stderr } = result.conditions[label].D_rho_ell3;
      close(value, own.D_rho_ell3, 1e-3);
      close((upper - lower) / 2, stderr, 0.02);
      assert.deepEqual(result.conditions.N2.D_rho_ell3, result.parameters.D_rho_ell3);
    }
    close(bcf.compare(result.scenario, data).chi2, result.chi2, 1e-6);
    assert.equal(bcf.fit(JSON.parse(JSON.stringify(result.request))).chi2, result.chi2);
  });
}

test("a study fits in every model, with a parameter of its own in each condition", () => {
  const data = waferStudy(15, 1);
  const own = { exact: "D_over_kB_plus", simplified: "f0", diffusion: "D_W0", attachment: "K_W0", mixed: "D_over_kB_zero" };
  for (const [model, key] of Object.entries(own)) {
    const fit = (differ) => bcf.fit({ model, form: 1, data, differ, starts: 8, intervals: false });
    const [shared, separate] = [fit(["D_rho"]), fit(["D_rho", key])];
    assert.ok(separate.chi2 < shared.chi2 + 0.01 && separate.free === shared.free + 1, `${model}: ${separate.chi2} against ${shared.chi2}`);
    assert.equal(shared.adjustments.length, 15 + 12);
    if (shared.pValue > 0.01) assert.ok(Math.abs(shared.conditions.H2.D_rho.value - 2) < 3 * shared.conditions.H2.D_rho.stderr, model);
  }
});

test("labels and temperatures change nothing unless they are asked for, and then the report says so", () => {
  const data = bcf.readTable(dataFile("studies/as-kept/two-temperatures.csv"), { scenario: ALN });
  const bare = { kind: "steady", rows: data.rows.map(({ G, f, sigma, w }) => ({ G, f, sigma, w })) };
  const [labelled, plain] = [data, bare].map((table) => bcf.fit({ scenario: ALN, data: table, starts: 10, intervals: false }));
  assert.deepEqual(labelled.parameters, plain.parameters);
  assert.match(labelled.warnings.join(" "), /temperatures from 1100 °C to 1150 °C/);
  assert.deepEqual(labelled.ignored, ["“V/III”"]);
});

test("H₂ lowers the χ² of the GaN data, and does not explain their poor fit", () => {
  const result = bcf.fit({ differ: ["D_rho"], intervals: false });
  assert.deepEqual([result.chi2.toFixed(1), (1 / result.conditions["no H2"].D_rho.value).toFixed(1)], ["14.3", "1.6"]);
  const [{ chi2Without, needed }] = result.differences;
  assert.deepEqual([chi2Without.toFixed(2), needed, result.pValue < 0.001], ["18.79", false, true]);
});

test("w_error is an error on every wafer that has none, and predictions know their condition", () => {
  const data = waferStudy(15, 2);
  const unstated = { ...data, rows: data.rows.map((row) => ({ ...row, sigma_w: undefined })) };
  close(bcf.compare({ ...TRUTH, w_error: 0.04 }, unstated).chi2, bcf.compare(TRUTH, data).chi2, 1e-9);

  const row = { G: 0.003, f: 0.5, sigma: 1, w: 4e-8 };
  const predict = { kind: "steady", rows: [{ ...row, condition: "H2" }, { ...row, condition: "N2" }] };
  const { predictions } = bcf.fit({ model: "mixed", form: 1, data, differ: ["D_rho"], predict, intervals: false });
  [2, 1].forEach((factor, index) => {
    const truth = bcf.compare({ ...TRUTH, D_rho_ell3: factor * TRUTH.D_rho_ell3 }, { kind: "steady", rows: [row] }).points[0].predicted;
    assert.ok(Math.abs(predictions[index].predicted - truth) < 3 * predictions[index].stderr && predictions[index].stderr < 0.02);
  });
});

test("options that would do nothing are refused by name", () => {
  const data = bcf.readTable(dataFile("studies/errors.csv"));
  assert.throws(() => bcf.fit({ data, differ: ["D_rho"] }), /differ: the rows need two conditions/);
  assert.throws(() => bcf.fit({ data, activated: ["D_rho"] }), /activated: the rows need two temperatures/);
  assert.throws(() => bcf.fit({ differ: ["tau"] }), /differ: “tau” is neither D_rho nor/);
  assert.throws(() => bcf.fit({ model: "mixed", differ: ["D_over_kA_plus"] }), /mixed model has no parameter D_over_kA_plus/);
  assert.throws(() => bcf.compare({ w_error: 4 }), /w_error: must be from 0 to 1/);
});
