import assert from "node:assert/strict";
import test from "node:test";
import { bcf, close, dataFile } from "../support/api.js";

const trains = JSON.parse(dataFile("trains.json"));
const allClose = (found, expected, tolerance) => {
  assert.equal(found.length, expected.length);
  found.forEach((value, index) => close(value, expected[index], tolerance));
};

test("velocities, ripples and evolutions match the reference", () => {
  for (const { scenario, widths, velocities } of trains.velocities) allClose(bcf.stepVelocities(scenario, Float64Array.from(widths)), velocities, 1e-8);
  for (const { scenario, f, q, growth } of trains.ripples) {
    const found = bcf.ripples(scenario, q);
    allClose(found.widths, [f * scenario.w, (1 - f) * scenario.w], 1e-8);
    allClose(found.modes.map((mode) => mode.growth), growth, 1e-6);
    assert.ok(bcf.ripples(scenario).modes.every((mode) => mode.growth <= found.fastest.growth + 1e-12));
  }
  for (const { scenario, widths, times, result } of trains.evolutions) {
    const found = bcf.evolveTrain(scenario, widths, [...times.toReversed(), 0]);
    assert.deepEqual(found.pop(), widths);
    allClose(found.reverse().flat(), result.flat(), 1e-6);
  }
});

test("the published fits bunch as fast as the reference says, though each pair is stable", () => {
  for (const { preset, G, growth } of trains.unstable_published_fits) {
    close(bcf.ripples({ preset, G }).fastest.growth, growth, 5e-4);
    assert.ok(bcf.steadyStates({ preset, G }).every((state) => state.stable));
  }
});

test("a ring of equal pairs is the pair, also through a recipe and after it", () => {
  const ring = Array.from({ length: 10 }, (_, index) => (index % 2 ? 0.7 : 0.3) * 5.73e-8);
  const { vA, vB } = bcf.rates({}, 0.3);
  allClose(bcf.stepVelocities({}, ring).slice(4, 6), [vA, vB], 1e-12);
  const [first] = bcf.trajectory({ G: 0.01 }, 0.3, [200]);
  const expected = [first, ...bcf.trajectory({ G: -0.001 }, first, [100, 900])];
  allClose(bcf.evolveTrain({ recipe: "200:0.01,300:-0.001" }, ring, [200, 300, 1100]).map((widths) => widths[2] / 5.73e-8), expected, 1e-7);
});

test("every minimum of a fit says whether its pairs stay alike", () => {
  const { minima, warnings } = bcf.fit({ scenario: { preset: "SD3" }, starts: 1, intervals: false });
  const { bunching, checks } = minima[0];
  assert.deepEqual([bunching.verdict, bunching.G, checks.pairs.verdict, checks.pairs.ratio], ["fails", 0.0127, "fails", bunching.held / bunching.time]);
  assert.ok(bunching.time > 50 && bunching.time < 200 && warnings.some((warning) => /steps bunch/.test(warning)));
  for (const minimum of bcf.fit({ model: "diffusion", starts: 5, intervals: false }).minima) {
    assert.deepEqual([minimum.bunching.verdict, minimum.bunching.time, minimum.checks.pairs], ["undetermined", null, undefined]);
  }
});

test("a unit survives its link, and sets the height behind a miscut", () => {
  const unit = "1:0.1:0:1e-6:4e-10,inf:0:2:-1e-6:0,3:3:3:0:5e-10";
  assert.equal(bcf.fromLink(bcf.toLink({ unit })).unit, unit);
  close(bcf.fromLink(`#miscut=30&unit=${unit}`).w, 3 * 5.2e-10, 1e-14);
  assert.equal(bcf.fromLink("#preset=6H-half").unit.split(",").length, 6);
  assert.equal(bcf.ripples({ preset: "6H-half", unit: "" }).widths.length, 2);
});

test("bad input to a train names its cause", () => {
  const pair = [2e-8, 3e-8];
  const cases = [
    [() => bcf.stepVelocities({}, [1e-8]), /number of widths must be a multiple/],
    [() => bcf.stepVelocities({}, []), /number of widths/],
    [() => bcf.stepVelocities({}, Array(2002).fill(1e-8)), /2000/],
    [() => bcf.stepVelocities({}, [1e-8, -1e-8]), /widths must be positive/],
    [() => bcf.stepVelocities({}, [1e-8, NaN]), /^widths: /],
    [() => bcf.stepVelocities({}, [1e-8, 1e-13]), /terrace 2 is far narrower/],
    [() => bcf.stepVelocities({ unit: "1:1:1:0" }, pair), /^unit: step 1: .*should be/],
    [() => bcf.stepVelocities({ unit: "1:1:1:0:0,1:-1:1:0:0" }, pair), /^unit: step 2: κ₋: must be/],
    [() => bcf.stepVelocities({ unit: "1:1:1:0:0,".repeat(7) }, pair), /^unit: at most 6/],
    [() => bcf.stepVelocities({ unit: "0:0:0:0:0", tau: "inf" }, pair), /unit have nowhere to go/],
    [() => bcf.ripples({ preset: "D3" }), /^model: .*undetermined/],
    [() => bcf.ripples({}, [0]), /^q must be/],
    [() => bcf.ripples({}, [4]), /^q must be/],
    [() => bcf.ripples({ ell: 0 }), /closes.*repulsion \(ell\)/],
    [() => bcf.evolveTrain({ ell: 0 }, pair, [1e4]), /terrace 2 closes at t = .* s.*repulsion/],
    [() => bcf.evolveTrain({}, pair, [-1]), /^times: /],
    [() => bcf.evolveTrain({}, pair, [Infinity]), /^times: /],
    [() => bcf.fromLink("#overlay=4H-half"), /^overlay: .*pair/],
  ];
  for (const [call, message] of cases) assert.throws(call, (error) => error.constructor === Error && message.test(error.message), String(call));
});
