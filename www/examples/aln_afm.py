"""Writes aln-afm-synthetic.csv, the worked example of an AFM study. It needs what aln.py needs, and none of Terrace Lab."""

from pathlib import Path

import numpy as np
from aln import BALANCE, STEP_A, STEP_B, law
from scipy.integrate import solve_ivp

# Dρeqℓ³ in each carrier gas, in m³/s.
REPULSIONS = {"N2": 4e-22, "H2": 8e-22}
MISCUT_ERROR, RATE_ERROR, SIGMA = 0.02, 0.05, 0.01
# In nm.
THICKNESS = 200
# The carrier, the miscut in degrees, the rate in µm/h and the seconds of the hold after the growth.
WAFERS = (
    *(("N2", 0.5, 0.3, hold) for hold in (0, 30, 90, 400, 3600)),
    *(("N2", 0.5, rate, 0) for rate in (0.03, 0.1)),
    *(("N2", 1.1, rate, 0) for rate in (0.015, 0.1, 0.3)),
    *(("H2", 0.5, rate, 0) for rate in (0.03, 0.1, 0.3)),
    *(("H2", 1.1, rate, 0) for rate in (0.03, 0.1, 0.3)),
)


def fraction(carrier: str, miscut: float, stages: list[tuple[float, float]]) -> float:
    """f after each (rate in µm/h, seconds) in turn, from equilibrium."""
    rate, f = law(miscut, REPULSIONS[carrier]), BALANCE
    for hourly, seconds in stages:
        if seconds > 0:
            f = solve_ivp(lambda _, y, g=hourly: [rate(y[0], g)], (0, seconds), [f], "Radau", rtol=1e-9, atol=1e-12).y[0, -1]
    return f


def main() -> None:
    random = np.random.default_rng(1)
    lines = [
        "# SYNTHETIC DATA. Nothing here was measured. An imagined AFM study of 16 AlN (0001) wafers.",
        f"# True kinetic lengths from below / from above / across: {' / '.join(f'{x:g}' for x in STEP_A)} nm for step A and "
        f"{' / '.join(f'{x:g}' for x in STEP_B)} nm for step B.",
        f"# True repulsion: {REPULSIONS['N2']} m³/s in N2 and {REPULSIONS['H2']} m³/s in H2; its balance is at {BALANCE}.",
        "Sample,T (°C),V/III,Carrier,Miscut (deg),Rate (um/h),Rate err,Thickness (nm),Hold (s),Wider share,Share err",
    ]
    for number, (carrier, miscut, hourly, hold) in enumerate(WAFERS, 1):
        true_miscut = miscut * np.exp(random.normal(0, MISCUT_ERROR / miscut))
        true_rate = hourly * (1 + random.normal(0, RATE_ERROR))
        f = fraction(carrier, true_miscut, [(true_rate, 3.6 * THICKNESS / hourly), (0, hold)]) + random.normal(0, SIGMA)
        cells = (f"W{number}", 1100, 1000, carrier, f"{miscut} ± {MISCUT_ERROR}", hourly, f"{hourly * RATE_ERROR:.2g}", THICKNESS, hold)
        lines.append(",".join(map(str, (*cells, f"{max(f, 1 - f):.3f}", SIGMA))))
    Path(__file__).with_name("aln-afm-synthetic.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
