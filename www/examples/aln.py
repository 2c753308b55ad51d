"""Writes aln-synthetic.xlsx, the worked example. It needs NumPy, SciPy and openpyxl, and none of Terrace Lab."""

import math
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Font
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

A, C = 3.112e-10, 4.982e-10
RHO0 = 2 / (math.sqrt(3) * A**2)
# D/κ from below, from above and across, in nm.
STEP_A, STEP_B = (2.0, 400.0, 400.0), (20.0, 400.0, 10.0)
REPULSION, BALANCE = 5e-23, 0.44
MISCUTS = {"W1": 0.6, "W2": 0.8, "W3": 1.0}
RATES = (0.0, 0.005, 0.015, 0.03, 0.06, 0.12)
SIGMA = 0.01
# The wafer and the rate of the outlier, and how far off it is.
OUTLIER = ("W2", 0.03, -0.15)

Law = Callable[[float, float], float]


def law(miscut: float, repulsion: float = REPULSION) -> Law:
    """df/dt at f and a rate in µm/h, by Eqs. 53-64 of Ju et al. with M₀ = 0."""
    w = C / math.sin(math.radians(miscut))
    pa, ma, za, pb, mb, zb = (w / (length * 1e-9) for length in STEP_A + STEP_B)
    sa, sb = pa * ma + za * (pa + ma), pb * mb + zb * (pb + mb)

    def rate(f: float, hourly: float) -> float:
        growth = hourly * 1e-6 / 3600 / (C / 2)
        ra, rb = 1 / (pa / sa + mb / sb + f), 1 / (pb / sb + ma / sa + 1 - f)
        bias = (rb * (1 - f) * (pb / sb - ma / sa) - ra * f * (pa / sa - mb / sb)) / (ra + rb) - za / sa + zb / sb
        push = 4 * repulsion / (w**5 * RHO0) * (((1 - BALANCE) / (1 - f)) ** 3 - (BALANCE / f) ** 3)
        return (growth * bias - push) / (za / sa + zb / sb + 1 / (ra + rb))

    return rate


def steady(rate: Law, hourly: float) -> float:
    return brentq(rate, 1e-6, 1 - 1e-6, args=(hourly,))


def trace(rate: Law, before: float, after: float) -> list[tuple[int, float]]:
    """Two points of baseline, and ten that span the change."""
    start, end = steady(rate, before), steady(rate, after)
    path = solve_ivp(lambda _, f: [rate(f[0], after)], (0, 1e5), [start], "Radau", dense_output=True, rtol=1e-9, atol=1e-12).sol
    step = max(5, 5 * round(brentq(lambda t: abs(path(t)[0] - end) - 0.02 * abs(start - end), 0, 1e5) / 70))
    return [(step * count, path(max(step * count, 0))[0]) for count in (-2, -1, 1, 2, 3, 4, 5, 6, 8, 10, 13, 16)]


def main() -> None:
    random, book = np.random.default_rng(1), Workbook()
    notes, states, changes = book.active, book.create_sheet("Steady states"), book.create_sheet("Transients")
    notes.title = "Notes"
    for line in (
        "SYNTHETIC DATA. Nothing in this workbook was measured.",
        "An imagined study of three AlN (0001) wafers at 1100 °C, with a = 0.3112 nm and c = 0.4982 nm.",
        f"The numbers are the simplified model of Ju et al. (2022), form 1, with Gaussian noise of {SIGMA}.",
        f"True kinetic lengths from below, from above and across: {STEP_A} nm for step A and {STEP_B} nm for step B.",
        f"True repulsion: {REPULSION} m³/s, with its balance at {BALANCE}.",
        f"One point is an outlier: wafer {OUTLIER[0]} at {OUTLIER[1]} µm/h.",
    ):
        notes.append([line])
    states.append(["Wafer", "Miscut (°)", "Growth rate (µm/h)", "α fraction", "Error"])
    changes.append(["Wafer", "Miscut (°)", "G before (µm/h)", "G after (µm/h)", "Switch time", "Time", "α fraction", "Error"])

    def measured(f: float) -> list[float]:
        return [round(f + random.normal(0, SIGMA), 3), SIGMA]

    switch = datetime(2000, 1, 1, 23, 40)
    for wafer, miscut in MISCUTS.items():
        rate = law(miscut)
        for hourly in RATES:
            shift = OUTLIER[2] if (wafer, hourly) == OUTLIER[:2] else 0
            states.append([wafer, miscut, hourly, *measured(steady(rate, hourly) + shift)])
        for before, after in ((0.06, 0.0), (0.0, 0.06)):
            for seconds, f in trace(rate, before, after):
                now = switch + timedelta(seconds=seconds)
                changes.append([wafer, miscut, before, after, switch.time(), now.time(), *measured(f)])
            switch = now + timedelta(minutes=45)
    for sheet in (states, changes):
        for cell in sheet[1]:
            cell.font = Font(bold=True)
            sheet.column_dimensions[cell.column_letter].width = 19
    book.properties.creator = "Terrace Lab"
    book.save(Path(__file__).with_name("aln-synthetic.xlsx"))


if __name__ == "__main__":
    main()
