// Seeded synthetic studies of several wafers.

import { bcf, seeded } from "./api.js";

/** A GaN-like surface in the mixed limit. In H₂ its Dρeq is twice as large. */
export const TRUTH = { preset: "M1", D_over_kB_plus: 1.82e-8, D_over_kB_zero: 9.09e-9, D_rho_ell3: 3.58e-23, f0: 0.443, D_rho_M0: 0 };
const WIDTHS = [5e-8, 4e-8, 3.2e-8];
const RATES = [-0.0015, 0, 0.001, 0.003, 0.012];

/** A table of so many wafers, each grown once in one of two carriers. Its widths are off by 4 %, and its rates by 5 %. */
export function waferStudy(count, seed) {
  const random = seeded(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const rows = Array.from({ length: count }, (_, index) => {
    const [w, G, factor] = [WIDTHS[Math.floor(index / RATES.length) % WIDTHS.length], RATES[index % RATES.length], 1 + (index % 2)];
    const actual = { G: G * (1 + 0.05 * normal()), w: w * Math.exp(0.04 * normal()), f: 0.5, sigma: 1 };
    const { predicted } = bcf.compare({ ...TRUTH, D_rho_ell3: factor * TRUTH.D_rho_ell3 }, { kind: "steady", rows: [actual] }).points[0];
    const details = { wafer: `W${index + 1}`, sigma_w: 0.04 * w, sigma_G: 0.05 * Math.abs(G), condition: factor === 1 ? "N2" : "H2" };
    return { G, f: predicted + 0.006 * normal(), sigma: 0.006, w, ...details };
  });
  return { kind: "steady", rows };
}
