"""A ring of steps by SciPy's Radau, given the sparsity of its Jacobian. It reads a scenario, `widths`, `duration`
and `tolerance` as JSON, and prints the seconds that it took and the final widths."""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import solve_banded
from scipy.sparse import diags_array

# No adatom crosses the A step of SD3, so a width feels only so many on either side.
REACH = 3


def law(s: dict[str, float], count: int) -> Callable[[float, np.ndarray], np.ndarray]:
    """dw/dt of Eqs. 1-7, in units of w. The unknown of each step is the density at the centre of its star."""
    speed = s["D"] / s["w"]
    below, above, across = (np.tile([s[f"kA_{k}"], s[f"kB_{k}"]], count // 2) / speed for k in ("plus", "minus", "zero"))
    total = below * above + across * (below + above)
    entry, leave, kink = np.roll(above / total, 1), below / total, total / across
    ell = np.tile([s["f0"], 1 - s["f0"]], count // 2) * s["ell"] / s["w"]
    offset = np.tile([s["M0"], -s["M0"]], count // 2)
    exchange, leak = speed * s["rho_eq"] / (s["w"] * s["rho0"]), s["w"] / (speed * s["tau"])
    source, decay = s["G"] / exchange, leak**0.5

    def rates(_: float, widths: np.ndarray) -> np.ndarray:
        through, strip = decay / np.sinh(decay * widths), np.tanh(0.5 * decay * widths) / decay
        pressure = (ell / widths) ** 3
        level = np.expm1(offset + np.roll(pressure, -1) - pressure)
        # Each terrace, with the arms of the two stars that it touches, as a two-port.
        sink = strip * leak
        own, both = sink + through, sink * (sink + 2 * through)
        share = 1 / (1 + own * (entry + leave) + both * entry * leave)
        link, fed = through * share, strip * source * share
        diagonal = kink + (own + both * entry) * share + np.roll((own + both * leave) * share, -1)
        load = kink * level + fed * (1 + (own + through) * entry) + np.roll(fed * (1 + (own + through) * leave), -1)
        # The link that closes the ring enters by the Sherman-Morrison formula.
        ends = np.zeros(count)
        ends[[0, -1]] = 1
        bands = np.array([-link, diagonal + link[0] * ends, np.roll(-link, -1)])
        free, response = solve_banded((1, 1), bands, np.column_stack([load, ends]), check_finite=False).T
        centre = free + response * link[0] * (ends @ free) / (1 - link[0] * (ends @ response))
        velocity = exchange * kink * (centre - level)
        return velocity - np.roll(velocity, 1)

    return rates


def main() -> None:
    job = json.load(sys.stdin)
    scenario, count, tolerance = job["scenario"], len(job["widths"]), job["tolerance"]
    near = range(-REACH, REACH + 1)
    offsets = [*near, *(k - np.sign(k) * count for k in near if k)]
    sparsity = diags_array([1.0] * len(offsets), offsets=offsets, shape=(count, count))
    start, began = np.array(job["widths"]) / scenario["w"], time.perf_counter()
    span, tolerances = (0, job["duration"]), {"rtol": tolerance, "atol": 0.01 * tolerance}
    found = solve_ivp(law(scenario, count), span, start, "Radau", t_eval=span[1:], jac_sparsity=sparsity, **tolerances)
    print(json.dumps({"seconds": time.perf_counter() - began, "widths": list(found.y[:, -1] * scenario["w"])}))


if __name__ == "__main__":
    main()
