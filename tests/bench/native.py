"""Times the native kernels in the library that is named, and dynesty on its compiled χ². Prints JSON."""

import ctypes
import json
import sys
import time

import dynesty
import numpy as np

LIBRARY = ctypes.CDLL(sys.argv[1])
# The page's default prior, in the solver's order: six lengths and the repulsion in the logarithm, f⁰ and the offset.
LOW, HIGH = np.array([-10] * 6 + [-25, 0.05, -10]), np.array([-5] * 6 + [-20, 0.95, 10])


def measure(name: str, repeats: int) -> dict[str, float]:
    kernel, runs = getattr(LIBRARY, name), []
    kernel.restype = ctypes.c_double
    for _ in range(15):
        began = time.perf_counter()
        value = kernel(repeats)
        runs.append((time.perf_counter() - began) / repeats)
    return {"seconds": min(runs), "value": value}


def prior(cube: np.ndarray) -> np.ndarray:
    values = LOW + cube * (HIGH - LOW)
    values[:7] = 10 ** values[:7]
    return values


def nested() -> dict[str, float | str]:
    chi2 = LIBRARY.admitted_chi2
    chi2.restype, chi2.argtypes = ctypes.c_double, [ctypes.c_char_p]
    began, random = time.perf_counter(), np.random.default_rng(1)
    sampler = dynesty.NestedSampler(lambda values: -0.5 * chi2(values.tobytes()), prior, 9, sample="rwalk", rstate=random)
    sampler.run_nested(print_progress=False)
    found, seconds = sampler.results, time.perf_counter() - began
    return {"seconds": seconds, "value": found.logz[-1], "error": found.logzerr[-1], "version": dynesty.__version__}


if __name__ == "__main__":
    kernels = {name: measure(name, 100_000) for name in ("chi2", "bare", "ripples")}
    print(json.dumps({**kernels, "search": measure("search", 500), "dynesty": nested()}))
