// readScan and measureTerraces of the built API.

import assert from "node:assert/strict";
import { test } from "node:test";
import { bcf, close, dataFile } from "../support/api.js";

const truths = JSON.parse(dataFile("scans/truth.json"));
const open = (name) => bcf.readScan(dataFile(`scans/${name}`));

test("a scan is read as plain values, with its heights in a Float64Array", () => {
  const { z, ...rest } = open("wavy-oblong.gsf");
  assert.ok(z instanceof Float64Array && z.length === 256 * 192);
  assert.deepEqual([rest.nx, rest.ny, rest.width, rest.height, rest.channels], [256, 192, 5e-7, 3.75e-7, [rest.channel]]);
  assert.deepEqual(bcf.readScan(dataFile("scans/wavy-oblong.gsf"), { channel: 0 }).z, z);
});

test("each synthetic scan gives its truth", () => {
  for (const [name, truth] of Object.entries(truths)) {
    if (truth === null) {
      assert.throws(() => bcf.measureTerraces(open(name)), { name: "Error", message: /No steps/ });
      continue;
    }
    const found = bcf.measureTerraces(open(name));
    close(found.w.value, truth.w, 0.05);
    assert.ok(Math.abs(found.wider.value - truth.wider) < 0.02, name);
    assert.ok(Math.abs(found.downhill - truth.downhill) < 10, name);
    assert.equal(found.alternates, truth.alternates, name);
    close(found.widths.reduce((sum, width) => sum + width) / found.widths.length, truth.w / 2, 0.1);
    assert.equal(found.inWiderSet.length, found.widths.length);
  }
});

test("a bare matrix asks for its size and unit, and then measures as the scan that it came from", () => {
  const scan = open("plain.gsf");
  const lines = Array.from({ length: scan.ny }, (_, row) => Array.from(scan.z.subarray(row * scan.nx, (row + 1) * scan.nx), (z) => (z * 1e9).toFixed(4)).join("\t"));
  assert.throws(() => bcf.readScan(lines.join("\n")), /width.*unit/s);
  const matrix = bcf.readScan(lines.join("\n"), { width: 1e-6, unit: "nm" });
  close(bcf.measureTerraces({ ...matrix, z: [...matrix.z] }).wider.value, bcf.measureTerraces(scan).wider.value, 1e-3);
});

test("the options choose a region, the material and the calibration", () => {
  const scan = open("plain.gsf");
  const whole = bcf.measureTerraces(scan);
  const part = bcf.measureTerraces(scan, { region: { x: 0, y: 0, width: 7e-7, height: 7e-7 }, exclude: [{ x: 0, y: 0, width: 1e-7, height: 1e-7 }] });
  assert.ok(part.widths.length < whole.widths.length && part.alternates);
  close(bcf.measureTerraces(scan, { scenario: { c: 4.982e-10 } }).miscut.value, (whole.miscut.value * 4.982) / 5.2, 1e-3);
  close(Math.hypot(bcf.measureTerraces(scan, { calibration: 0 }).w.sigma, 0.02 * whole.w.value), whole.w.sigma, 1e-9);
});

test("bad input is named", () => {
  const scan = open("plain.gsf");
  assert.throws(() => bcf.readScan(7), /readScan takes/);
  assert.throws(() => bcf.readScan(dataFile("scans/plain.gsf"), { chanel: "Z" }), /chanel/);
  assert.throws(() => bcf.readScan(dataFile("scans/plain.gsf").subarray(0, 5000)), /truncated/i);
  assert.throws(() => bcf.measureTerraces(), /takes a scan/);
  assert.throws(() => bcf.measureTerraces({ ...scan, nx: 255 }), /z: expected/);
  assert.throws(() => bcf.measureTerraces({ ...scan, nx: 1e9, ny: 1e9 }), /too large/);
  assert.throws(() => bcf.measureTerraces({ ...scan, width: 1 }), /in metres/);
  assert.throws(() => bcf.measureTerraces(scan, { region: { x: 0, y: 0, width: 1e-7 } }), /region: .* no height/);
  assert.throws(() => bcf.measureTerraces(scan, { region: { x: 0, y: 0, width: 128, height: 128 } }), /in metres/);
});
