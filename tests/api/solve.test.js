import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import test from "node:test";
import { bcf, close, dataFile, dataPath, reference, seeded } from "../support/api.js";

test("rates match the reference to 1e-8, as plain objects", () => {
  for (const expected of [...reference.exact_rates, ...JSON.parse(dataFile("wide.json"))]) {
    const found = bcf.rates(expected.scenario, expected.f);
    assert.equal(Object.getPrototypeOf(found), Object.prototype);
    for (const key of ["dfdt", "G", "vA", "vB"]) close(found[key], expected[key], 1e-8);
  }
});

test("steady states and trajectories match the reference", () => {
  const states = bcf.steadyStates(reference.bistable.scenario);
  assert.deepEqual(states.map((state) => state.stable), [true, false, true]);
  states.forEach((state, index) => close(state.f, reference.bistable.states[index].f, 1e-10));
  for (const { scenario, f_start: start, times, f } of reference.exact_trajectories) {
    bcf.trajectory(scenario, start, Float64Array.from(times).reverse()).reverse().forEach((found, index) => close(found, f[index], 1e-8));
  }
  const [start, end] = bcf.trajectory({}, 0.3, [0, Infinity]);
  assert.equal(start, 0.3);
  close(end, bcf.steadyStates({})[0].f, 2 * Number.EPSILON);
});

test("infinite and zero values are inputs like any other", () => {
  const rates = bcf.rates({ tau: Infinity, kA_plus: "inf", kA_zero: 0, ell: 0 }, 0.4);
  close(rates.G, 1.43e17 / 1.13e19, 1e-14);
});

test("compare gives the published fits in row order", () => {
  for (const [preset, expected] of Object.entries(reference.published_fits)) {
    const { chi2, points } = bcf.compare({ preset });
    close(chi2, expected.chi2, 1e-8);
    [...expected.f_ss, ...expected.times].forEach((value, index) => close(points[index].predicted, value, 1e-8));
    assert.deepEqual([points[4].measured, points[4].sigma], [300, 30]);
  }
});

test("readTable takes bytes, buffers and text, and names the line of a fault", () => {
  const { rows } = bcf.readTable(dataFile("gan/steady.csv").toString());
  assert.deepEqual(rows[0], { G: -0.0018, f: 0.111, sigma: 0.013 });
  assert.deepEqual(bcf.readTable(new Uint8Array(dataFile("as-saved/steady-excel-unicode.txt")).buffer).rows, rows);
  for (const name of readdirSync(dataPath("refused"))) assert.throws(() => bcf.readTable(dataFile(`refused/${name}`)), /^Error: line \d+: /);
  assert.equal(bcf.readTable("G,f\n0,0.5", { sigma: 0.02 }).rows[0].sigma, 0.02);
  const times = bcf.extractTimes(["steady", "traces"].map((name) => bcf.readTable(dataFile(`synthetic-two-widths/${name}.csv`))));
  // Two traces have no known start, and one is past its first level at its first point.
  assert.deepEqual([times.kind, times.rows.length, times.notes.filter((note) => /started is unknown/.test(note)).length], ["times", 11, 2]);
  const { kinetic_lengths: lengths, D_rho_ell3, f0 } = reference.synthetic_two_widths;
  const keys = ["A", "B"].flatMap((step) => ["plus", "minus", "zero"].map((side) => `D_over_k${step}_${side}`));
  const truth = { model: "simplified", D_rho_ell3, f0, ...Object.fromEntries(keys.map((key, index) => [key, lengths[index]])) };
  assert.ok(bcf.compare(truth, [times]).points.every(({ measured, predicted, sigma }) => Math.abs(measured - predicted) < 2.5 * sigma));
});

test("readTable takes a sheet of a workbook, and converts with the cell of a scenario", () => {
  const book = readFileSync(new URL("../../www/examples/aln-synthetic.xlsx", import.meta.url));
  const [first, named] = [{}, { sheet: "Transients", scenario: { c: 4.982e-10 } }].map((options) => bcf.readTable(book, options));
  assert.deepEqual([first.kind, first.rows.length, named.kind, named.rows.length], ["steady", 18, "traces", 72]);
  close(first.rows[5].G, 0.12e-6 / 3600 / 2.6e-10, 1e-12);
  close(named.rows[0].G_from, 0.06e-6 / 3600 / 2.491e-10, 1e-12);
  close(named.rows[0].w, 4.982e-10 / Math.sin((0.6 * Math.PI) / 180), 1e-12);
  assert.deepEqual([named.rows[0].t, named.rows[6].t], [-580, 1450]);
  assert.throws(() => bcf.readTable(book, { sheet: "Other" }), /Other.*Transients/);
});

test("bad input throws an Error that names its key, and the module goes on working", () => {
  const loop = {};
  loop.w = loop;
  const cases = [
    [() => bcf.rates({ w: -1 }, 0.5), /^w: /],
    [() => bcf.rates({ D: NaN }, 0.5), /^D: /],
    [() => bcf.rates({ kB_plus: "fast" }, 0.5), /^kB_plus: /],
    [() => bcf.rates({ kb_plus: 1 }, 0.5), /kb_plus.*did you mean kB_plus/],
    [() => bcf.rates({ preset: "SM9" }, 0.5), /^preset: /],
    [() => bcf.rates({ F: 0, G: 0 }, 0.5), /F or G/],
    [() => bcf.rates({}, 1), /^f must be/],
    [() => bcf.rates({}), /^f: /],
    [() => bcf.rates(loop, 0.5), /nested/],
    [() => bcf.rates(7, 0.5), /^scenario: /],
    [() => bcf.trajectory({}, 2, [1]), /^fStart/],
    [() => bcf.trajectory({}, 0.5, [-1]), /^times: /],
    [() => bcf.compare({}, [{ kind: "steady", rows: [{ G: 0, f: 0.5 }] }]), /table 1: row 1: sigma/],
    [() => bcf.readTable(5), /takes a string/],
    [() => bcf.fit({ form: 4 }), /^form: /],
    [() => bcf.fit({ starts: 0 }), /^starts: /],
    [() => bcf.fit({ start: 5 }), /unknown key “start”/],
    [() => bcf.fit({ data: [] }), /data has 0 points/],
    [() => bcf.fit({ model: "mixed", parameters: { R0: { fixed: 1 } } }), /R0/],
    [() => bcf.fromLink("#v=1&tau=0"), /^tau: /],
    [() => bcf.fromLink("#v=9"), /newer/],
  ];
  for (const [call, message] of cases) assert.throws(call, (error) => error.constructor === Error && message.test(error.message), String(call));
  assert.equal(bcf.steadyStates({}).length, 1);
});

test("a scenario survives its link exactly", () => {
  assert.equal(bcf.toLink({ kB_plus: 0.9, view: "fit", preset: "SM1" }), "#v=1&preset=SM1&kB_plus=0.9&view=fit");
  const random = seeded(1);
  for (let trial = 0; trial < 200; trial++) {
    const scenario = { ...bcf.fromLink(""), tau: Infinity, M0: random() - 0.5 };
    for (const key of ["w", "D", "F", "ell", "kA_plus", "kB_zero"]) scenario[key] *= 10 ** (4 * random() - 2);
    assert.deepEqual(bcf.fromLink(bcf.toLink(scenario)), scenario);
  }
});

test("every released link still gives its results", () => {
  const released = dataFile("links-v1.jsonl").toString().trim().split("\n").map((line) => JSON.parse(line));
  assert.ok(released.length > 24);
  for (const { link, scenario, states, chi2 } of released) {
    const opened = bcf.fromLink(link);
    for (const [key, value] of Object.entries(scenario)) {
      if (typeof value === "number") close(opened[key], value, 1e-14);
      else assert.equal(String(opened[key]), value, `${key} of ${link}`);
    }
    const found = bcf.steadyStates(opened);
    assert.equal(found.length, states.length, link);
    states.forEach((f, index) => close(found[index].f, f, 1e-8));
    if (chi2 !== null) close(bcf.compare(opened).chi2, chi2, 1e-7);
  }
});
