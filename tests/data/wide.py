"""Writes wide.json: the exact model from the paper's matrix (Eqs. 15-21) in 400-digit arithmetic, for seeded
parameters spread over many decades. Needs mpmath. Run it from this folder."""

import json
import random
import sys

from mpmath import cosh, exp, lu_solve, matrix, mp, mpf, sinh, sqrt

mp.dps = 400
STEPS = ["kA_plus", "kA_minus", "kA_zero", "kB_plus", "kB_minus", "kB_zero"]


def solve(scenario: dict[str, float], fraction: float) -> dict[str, float | list[float]]:
    s, f = {key: mpf(value) for key, value in scenario.items()}, mpf(fraction)
    length = sqrt(s["D"] * s["tau"])
    pa, qa, ra, pb, qb, rb = (s[key] * length / s["D"] for key in STEPS)
    xa, xb = f * s["w"] / (2 * length), (1 - f) * s["w"] / (2 * length)
    ca, sa, cb, sb = cosh(xa), sinh(xa), cosh(xb), sinh(xb)
    m = s["M0"] + (s["ell"] / s["w"]) ** 3 * (((1 - s["f0"]) / (1 - f)) ** 3 - (s["f0"] / f) ** 3)
    supply = s["F"] * s["tau"]
    at_a, at_b = s["rho_eq"] * exp(m) - supply, s["rho_eq"] * exp(-m) - supply
    rows = [
        [sa + (qa + ra) * ca, ca + (qa + ra) * sa, -ra * cb, ra * sb],
        [sa + (pb + rb) * ca, -(ca + (pb + rb) * sa), -rb * cb, -rb * sb],
        [-rb * ca, rb * sa, sb + (qb + rb) * cb, cb + (qb + rb) * sb],
        [-ra * ca, -ra * sa, sb + (pa + ra) * cb, -(cb + (pa + ra) * sb)],
    ]
    c = lu_solve(matrix(rows), matrix([qa * at_a, pb * at_b, qb * at_b, pa * at_a]))
    speed = -s["D"] / length / s["rho0"]
    va = speed * (sa * c[0] + ca * c[1] + sb * c[2] - cb * c[3])
    vb = speed * (sa * c[0] - ca * c[1] + sb * c[2] + cb * c[3])
    # On α, at its uphill edge, its middle and its downhill edge.
    density = [supply - s["rho_eq"] + c[0] * cosh(x) + c[1] * sinh(x) for x in (-xa, 0, xa)]
    flux = [-s["D"] / length * (c[0] * sinh(x) + c[1] * cosh(x)) for x in (-xa, 0, xa)]
    rates = {"dfdt": (va - vb) / s["w"], "G": (va + vb) / s["w"], "vA": va, "vB": vb}
    return {key: float(value) for key, value in rates.items()} | {
        "density": [float(value) for value in density],
        "flux": [float(value) for value in flux],
    }


def decades(low: float, high: float) -> float:
    return float(f"{10 ** random.uniform(low, high):.2e}")


def main(count: int) -> None:
    random.seed(1)
    lines = []
    for _ in range(count):
        w, diffusivity = decades(-9, -5), decades(-16, -3)
        scenario = {"w": w, "D": diffusivity, "rho0": decades(18, 20), "rho_eq": decades(6, 17)}
        scenario["tau"] = float(f"{decades(-5, 22) * w * w / diffusivity:.2e}")
        scenario["F"] = random.choice([0, decades(10, 21), decades(10, 21)])
        scenario["ell"] = random.choice([0, 1, 1, 1]) * float(f"{decades(-4, -0.9) * w:.2e}")
        scenario["f0"] = round(random.uniform(0.1, 0.9), 3)
        scenario["M0"] = random.choice([0, 1, -1]) * decades(-9, 0.5)
        centre, spread = random.uniform(-9, 9), random.choice([1, 4, 9])
        for key in STEPS:
            coefficient = float(f"{decades(centre - spread, centre + spread) * diffusivity / w:.2e}")
            scenario[key] = 0 if key.endswith("zero") and random.random() < 0.25 else coefficient
        f = round(random.uniform(0.03, 0.97), 3)
        lines.append(json.dumps({"scenario": scenario, "f": f} | solve(scenario, f), separators=(",", ":")))
    with open("wide.json", "w", encoding="utf-8") as file:
        file.write("[\n" + ",\n".join(lines) + "\n]\n")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
