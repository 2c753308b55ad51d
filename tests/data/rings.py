"""Writes rings.json: velocities of rings and ripples of steady units, for seeded parameters spread over many
decades. It solves Eqs. 1-7 as one dense matrix in 400-digit arithmetic, and shares no method with the
solver. Needs mpmath. Run it from this folder."""

import json
import random
import sys

from mpmath import cosh, eig, exp, expj, lu_solve, matrix, mp, mpf, pi, sinh, sqrt

from wide import decades

mp.dps = 400
# What stands in for an infinite κ or τ.
HUGE = mpf(10) ** 70

Scenario = dict[str, float | str]


def velocities(scenario: Scenario, widths: list[mpf]) -> list[mpf]:
    s = {key: min(mpf(value), HUGE) for key, value in scenario.items() if key not in ("unit", "model")}
    unit = [[min(mpf(part), HUGE) for part in step.split(":")] for step in scenario["unit"].split(",")]
    count, is_exact = len(widths), scenario["model"] == "exact"
    length, net = sqrt(s["D"] * s["tau"]), s["F"] - s["rho_eq"] / s["tau"]

    def edge(terrace: int, side: int) -> tuple[matrix, matrix]:
        """ρ − ρeq and the downhill flux at an edge, as rows over the two constants of each terrace and 1."""
        density, flux, at = matrix(1, 2 * count + 1), matrix(1, 2 * count + 1), 2 * (terrace % count)
        y = side * widths[terrace % count] / 2
        if is_exact:
            density[at], density[at + 1], density[2 * count] = cosh(y / length), sinh(y / length), net * s["tau"]
            flux[at], flux[at + 1] = -s["D"] / length * sinh(y / length), -s["D"] / length * cosh(y / length)
        else:
            density[at], density[at + 1], density[2 * count] = 1, y, -net * y * y / (2 * s["D"])
            flux[at + 1], flux[2 * count] = -s["D"], net * y
        return density, flux

    rows, uptakes = [], []
    for i in range(count):
        below, above, across, offset, ell = unit[i % len(unit)]
        mu = offset + (unit[(i + 1) % len(unit)][4] / widths[(i + 1) % count]) ** 3 - (ell / widths[i]) ** 3
        kink = matrix(1, 2 * count + 1)
        kink[2 * count] = s["rho_eq"] * (exp(mu) - 1 if is_exact else mu)
        (upper, arriving), (lower, leaving) = edge(i, 1), edge(i + 1, -1)
        rows.append(above * (upper - kink) + across * (upper - lower) - arriving)
        rows.append(below * (lower - kink) + across * (lower - upper) + leaving)
        uptakes.append(arriving - leaving)
    system = matrix([list(row) for row in rows])
    solution = matrix([*lu_solve(system[:, : 2 * count], -system[:, 2 * count]), 1])
    return [(uptake * solution)[0] / s["rho0"] for uptake in uptakes]


def changes(scenario: Scenario, widths: list[mpf]) -> list[mpf]:
    v = velocities(scenario, widths)
    return [v[i] - v[i - 1] for i in range(len(v))]


def steady(scenario: Scenario, types: int) -> list[mpf] | None:
    """Implicit Euler steps from equal widths. Kept only if one unit ends at rest."""
    w, step = mpf(scenario["w"]), mpf(10) ** -6
    x = matrix([w / types] * types)
    for _ in range(150 if types > 1 else 0):
        rate = matrix(changes(scenario, list(x)))
        slopes = jacobian(scenario, list(x), types)
        move = lu_solve(mp.eye(types) / step - slopes, rate)
        largest = max(abs(move[i] / x[i]) for i in range(types))
        if largest > 0.1:
            step /= 3
            continue
        x, step = x + move, step * (2 if largest > 0.01 else 30)
        if largest < 1e-25 and step * mp.mnorm(slopes, 1) > 1e15:
            return list(x)
    return None if types > 1 else list(x)


def jacobian(scenario: Scenario, widths: list[mpf], columns: int) -> matrix:
    base, result = changes(scenario, widths), matrix(len(widths), columns)
    for j in range(columns):
        nudge = widths[j] * mpf(10) ** -40
        moved = changes(scenario, [width + nudge * (i == j) for i, width in enumerate(widths)])
        for i in range(len(widths)):
            result[i, j] = (moved[i] - base[i]) / nudge
    return result


def ripples(scenario: Scenario, types: int, units: int) -> dict[str, object] | None:
    """The modes of a ring of so many units, from the discrete Fourier transform of its Jacobian."""
    widths = steady(scenario, types)
    if widths is None:
        return None
    slopes, modes = jacobian(scenario, widths * units, types), []
    for q in (2 * pi * k / units for k in range(1, units // 2 + 1)):
        block = sum((slopes[m * types : (m + 1) * types, :] * expj(-q * m) for m in range(units)), matrix(types))
        rate = max(eig(block, right=False) if types > 1 else [block[0]], key=lambda value: value.real)
        modes.append({"q": float(q), "growth": float(rate.real), "frequency": float(rate.imag)})
    return {"scenario": scenario, "widths": [float(width) for width in widths], "modes": modes}


def draw(types: int, is_wide: bool) -> Scenario:
    w, diffusivity = decades(-9, -5), decades(-16, -3)
    scenario = {"model": random.choice(["exact", "exact", "simplified"]), "w": w, "D": diffusivity}
    scenario |= {"rho0": decades(18, 20), "rho_eq": decades(6, 17)}
    tau = float(f"{decades(*((-5, 22) if is_wide else (-2, 6))) * w * w / diffusivity:.2e}")
    scenario["tau"] = random.choice([tau, tau, tau, "inf"])
    centre, spread = random.uniform(*((-9, 9) if is_wide else (-4, 4))), random.choice([1, 4, 9] if is_wide else [1, 3])
    reach = decades(-4, -1.5)

    def coefficient(ends: list[float]) -> float:
        usual = float(f"{decades(centre - spread, centre + spread) * diffusivity / w:.2e}")
        return random.choice(ends) if random.random() < 0.2 else usual

    def step() -> str:
        offset = random.choice([0, 1, -1]) * (decades(-9, 0.5) if is_wide else decades(-1, 1) * reach**3)
        ell = (random.choice([0, 1, 1, 1]) * decades(-4, -0.9) if is_wide else decades(-0.3, 0.3) * reach) * w / types
        parts = [coefficient([float("inf")]), coefficient([0, float("inf")]), coefficient([0, 0, float("inf")]), offset, ell]
        return ":".join(f"{part:.3g}" for part in parts)

    # A growth that competes with the repulsion leaves the terraces open.
    rival = decades(-1, 3) * reach**3 * diffusivity * scenario["rho_eq"] / (w * w) * random.choice([1, -1])
    if not is_wide and abs(rival) < 1e-4 * scenario["rho_eq"] / float(scenario["tau"]):
        # The rounding of F would decide G.
        return draw(types, is_wide)
    balanced = max(0, scenario["rho_eq"] / float(scenario["tau"]) + rival)
    scenario["F"] = random.choice([0, decades(10, 21), decades(10, 21)]) if is_wide else balanced
    return scenario | {"unit": ",".join(step() for _ in range(types))}


def main(rings: int, units: int) -> None:
    random.seed(1)
    found: dict[str, list[object]] = {"velocities": [], "ripples": []}
    for _ in range(rings):
        types = random.randint(1, 6)
        scenario = draw(types, True)
        count = types * random.randint(1, 12 // types)
        widths = [float(f"{decades(-1, 0.5) * scenario['w'] / types:.3e}") for _ in range(count)]
        speeds = [float(speed) for speed in velocities(scenario, [mpf(width) for width in widths])]
        found["velocities"].append({"scenario": scenario, "widths": widths, "velocities": speeds})
    while len(found["ripples"]) < units:
        types = 1 + len(found["ripples"]) % 6
        found["ripples"] += filter(None, [ripples(draw(types, False), types, 6 if types < 4 else 4)])
    lists = (f'"{key}": [\n' + ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases) + "\n]" for key, cases in found.items())
    with open("rings.json", "w", encoding="utf-8") as file:
        file.write("{\n" + ",\n".join(lists) + "\n}\n")


if __name__ == "__main__":
    main(*(map(int, sys.argv[1:]) if len(sys.argv) > 1 else (100, 36)))
