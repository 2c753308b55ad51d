"""Writes waves.json: the leading wave along the steps of the steady units in rings.json, which have one to six types, τ = ∞ and
κ = 0 and ∞. It solves the perturbed Eqs. 1-7 as one dense matrix in 200-digit arithmetic, with the displacements as unknowns and
the hyperbolic functions as they stand, so it shares no method with the solver. Needs mpmath. Run it from this folder."""

import json
import random

from mpmath import cosh, eig, exp, expj, lu_solve, matrix, mp, mpf, sinh, sqrt

from rings import HUGE, Scenario
from wide import decades


def leading(scenario: Scenario, widths: list[mpf], k: mpf, q: mpf) -> complex:
    s = {key: min(mpf(value), HUGE) for key, value in scenario.items() if key not in ("unit", "model")}
    unit = [[min(mpf(part), HUGE) for part in step.split(":")] for step in scenario["unit"].split(",")]
    count, is_exact = len(unit), scenario["model"] == "exact"
    leak = 1 / (s["D"] * s["tau"]) if is_exact else mpf(0)
    source = (s["F"] - s["rho_eq"] / s["tau"]) / s["D"]

    def pressure(terrace: int) -> mpf:
        return (unit[terrace % count][4] / widths[terrace % count]) ** 3

    def edge(terrace: int, side: int, decay: mpf) -> tuple[matrix, matrix]:
        """A solution without a source and its slope at an edge, as rows over the two constants of each terrace."""
        value, slope, at = matrix(1, 2 * count), matrix(1, 2 * count), 2 * (terrace % count)
        y = side * widths[terrace % count] / 2
        value[at], value[at + 1] = (cosh(decay * y), sinh(decay * y) / decay) if decay else (1, y)
        slope[at], slope[at + 1] = (decay * sinh(decay * y), cosh(decay * y)) if decay else (0, 1)
        return value, slope

    def conditions(i: int, upper: tuple, lower: tuple, kink: matrix | mpf) -> list:
        """Eqs. 2-5 at step i, for a density and a slope on each side."""
        below, above, across = unit[i][:3]
        return [
            above * (upper[0] - kink) + across * (upper[0] - lower[0]) + s["D"] * upper[1],
            below * (lower[0] - kink) + across * (lower[0] - upper[0]) - s["D"] * lower[1],
        ]

    def particular(terrace: int, side: int) -> tuple[mpf, mpf]:
        y = side * widths[terrace % count] / 2
        return (source / leak, mpf(0)) if is_exact else (-source * y * y / 2, -source * y)

    # The steady density ρ − ρeq.
    potentials = [unit[i][3] + pressure(i + 1) - pressure(i) for i in range(count)]
    rows, rest = [], []
    for i, mu in enumerate(potentials):
        rows += conditions(i, edge(i, 1, sqrt(leak)), edge(i + 1, -1, sqrt(leak)), matrix(1, 2 * count))
        rest += conditions(i, particular(i, 1), particular(i + 1, -1), s["rho_eq"] * (exp(mu) - 1 if is_exact else mu))
    constants = lu_solve(matrix([list(row) for row in rows]), -matrix(rest))

    def moved(terrace: int, side: int, displacement: mpf) -> tuple[mpf, mpf]:
        """What the steady density and its slope gain at an edge that is displaced."""
        value, slope = ((row * constants)[0] + part for row, part in zip(edge(terrace, side, sqrt(leak)), particular(terrace, side)))
        return slope * displacement, (leak * value - source) * displacement

    def waves(i: int) -> tuple[tuple, tuple]:
        turn = expj(q) if i + 1 == count else 1
        return edge(i, 1, sqrt(leak + k * k)), tuple(row * turn for row in edge(i + 1, -1, sqrt(leak + k * k)))

    system = matrix([list(row) for i in range(count) for row in conditions(i, *waves(i), matrix(1, 2 * count))])
    rates = matrix(count)
    for cause in range(count):
        y = {i: expj(q * (i // count)) * (i % count == cause) for i in range(-1, count + 1)}
        rest = []
        for i, mu in enumerate(potentials):
            push = [-3 * pressure(t) / widths[t % count] * (y[t] - y[t - 1]) for t in (i, i + 1)]
            kink = s["rho_eq"] * (exp(mu) if is_exact else 1) * (push[1] - push[0] + s["capillary"] * k * k * y[i])
            rest += conditions(i, moved(i, 1, y[i]), moved(i + 1, -1, y[i]), kink)
        answer = lu_solve(system, -matrix(rest))
        for i in range(count):
            upper, lower = waves(i)
            jump = ((lower[1] - upper[1]) * answer)[0] + moved(i + 1, -1, y[i])[1] - moved(i, 1, y[i])[1]
            rates[i, cause] = s["D"] * jump / s["rho0"]
    return complex(max(eig(rates, right=False) if count > 1 else [rates[0]], key=lambda value: value.real))


def main() -> None:
    random.seed(1)
    mp.dps = 200
    with open("rings.json", encoding="utf-8") as file:
        units = json.load(file)["ripples"]
    cases = []
    for unit in units:
        scenario, widths = unit["scenario"], [mpf(width) for width in unit["widths"]]
        scenario["capillary"] = float(f"{max(1e-15, decades(-9, -1) * scenario['w']):.3e}")
        modes = []
        for q in (0, 0, 0, 0.01, 1.3, 3):
            k = float(f"{decades(-4, 2) / scenario['w']:.3e}")
            rate = leading(scenario, widths, mpf(k), mpf(q))
            modes.append({"k": k, "q": q, "growth": rate.real, "frequency": abs(rate.imag)})
        cases.append({"scenario": scenario, "modes": modes})
    with open("waves.json", "w", encoding="utf-8") as file:
        file.write('{"cases": [\n' + ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases) + "\n]}\n")


if __name__ == "__main__":
    main()
