"""The benchmark's two jobs in SciPy, as a physicist would write them from the paper. Prints JSON."""

import json
import math
import time
import warnings
from collections.abc import Callable, Sequence

import numpy as np
import scipy
from scipy.integrate import quad
from scipy.optimize import brentq, least_squares

W, RHO0 = 5.73e-8, 1.13e19
STEADY = [(-0.0018, 0.111, 0.013), (0.0, 0.461, 0.018), (0.0109, 0.811, 0.014), (0.0127, 0.868, 0.011)]
TIMES = {
    (-0.0018, 0.0): [(0.8, 300, 30), (0.5, 1290, 130), (0.2, 3740, 370)],
    (0.0, 0.0127): [(0.8, 92, 9), (0.5, 250, 25), (0.2, 510, 50)],
}
GRID = np.linspace(0.005, 0.995, 100)
STARTS = 40


def law(x: Sequence[float]) -> Callable[[float, float], float]:
    """df/dt by Eqs. 53-64, for x = six ln(D/κw), ln(D ρeq ℓ³), f⁰ and (w/ℓ)³M₀."""
    pa, ma, za, pb, mb, zb = (math.exp(-float(value)) for value in x[:6])
    sa, sb = pa * ma + za * (pa + ma), pb * mb + zb * (pb + mb)
    r0, s0 = za / sa + zb / sb, (za / sa - zb / sb) / 2
    scale, f0, m0 = 4 * math.exp(x[6]) / (W**5 * RHO0), float(x[7]), float(x[8])

    def rate(f: float, growth: float) -> float:
        ra, rb = 1 / (pa / sa + mb / sb + f), 1 / (pb / sb + ma / sa + 1 - f)
        ta, tb = ra * f * (pa / sa - mb / sb) / 2, rb * (1 - f) * (pb / sb - ma / sa) / 2
        potential = m0 + ((1 - f0) / (1 - f)) ** 3 - (f0 / f) ** 3
        return (growth * 2 * ((tb - ta) / (ra + rb) - s0) - scale * potential) / (r0 + 1 / (ra + rb))

    return rate


def destination(rate: Callable[[float, float], float], start: float, growth: float) -> float:
    """The first steady state that the flow meets from start. The scan is vectorised."""
    if rate(start, growth) > 0:
        path = np.concatenate(([start], GRID[GRID > start], [1 - 1e-9]))
        first = int(np.argmax(rate(path, growth) < 0))
    else:
        path = np.concatenate(([start], GRID[GRID < start][::-1], [1e-9]))
        first = int(np.argmax(rate(path, growth) > 0))
    return brentq(rate, path[first - 1], path[first], args=(growth,))


def residuals(x: Sequence[float]) -> np.ndarray:
    rate = law(x)
    equilibrium = brentq(rate, 1e-9, 1 - 1e-9, args=(0.0,))
    states = {growth: destination(rate, equilibrium, growth) if growth else equilibrium for growth, _, _ in STEADY}
    out = [(states[growth] - f) / sigma for growth, f, sigma in STEADY]
    for (before, after), rows in TIMES.items():
        start, end = states[before], states[after]
        reached, elapsed = start, 0.0
        for level, t, sigma in rows:
            f = end + level * (start - end)
            elapsed += quad(lambda f: 1 / rate(f, after), reached, f)[0]
            reached = f
            out.append(math.log(elapsed / t) * t / sigma)
    return np.array(out)


def guarded(x: Sequence[float]) -> np.ndarray:
    try:
        return residuals(x)
    except (ValueError, ZeroDivisionError):
        return np.full(10, 1e3)


def main() -> None:
    warnings.simplefilter("ignore")
    speed = 1.35e-8 / W
    table1 = [math.log(speed / kappa) for kappa in (1e3, 1e-3, 1e-3, 0.74, 1e-3, 1.5)]
    table1 += [math.log(1.35e-8 * 3.44e12 * 9.1e-10**3), 0.441, 0.0]
    runs = []
    for _ in range(15):
        began = time.perf_counter()
        chi2 = [float(np.sum(residuals(table1) ** 2)) for _ in range(300)][0]
        runs.append((time.perf_counter() - began) / 300)

    # The same spans as the solver draws from and stays within.
    random, balanced = np.random.default_rng(1), math.log(0.25 * 0.0127 * W**5 * RHO0)
    low, high = [-4.6] * 6 + [balanced - 9.2, 0.2, -2], [4.6] * 6 + [balanced - 1.15, 0.8, 2]
    bounds = ([-18.4] * 6 + [-80, 0.001, -1e3], [18.4] * 6 + [-30, 0.999, 1e3])
    began, hits = time.perf_counter(), 0
    for _ in range(STARTS):
        start = min((random.uniform(low, high) for _ in range(12)), key=lambda x: np.sum(guarded(x) ** 2))
        hits += 2 * least_squares(guarded, start, bounds=bounds).cost < 18.81
    search = {"seconds": (time.perf_counter() - began) / STARTS, "value": int(hits) / STARTS}
    print(json.dumps({"version": scipy.__version__, "chi2": {"seconds": min(runs), "value": chi2}, "search": search}))


if __name__ == "__main__":
    main()
