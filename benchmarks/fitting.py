"""Batched GEV fits by L-moments, beside lmoments3, which is installed for this alone.

pip install lmoments3 && python -m benchmarks.fitting
"""

from importlib import import_module
from timeit import repeat

import numpy as np

from warehouse.hydrology.frequency.distributions import DISTRIBUTIONS, Curve
from warehouse.hydrology.frequency.estimators import estimate

SAMPLES, YEARS = 2000, 50


def main() -> None:
    peer = import_module("lmoments3.distr").gev
    chances = np.random.default_rng(0).random((SAMPLES, YEARS))
    samples = Curve("gev", (100, 30, -0.1)).quantile(1 / chances)

    def ours() -> np.ndarray:
        return estimate(DISTRIBUTIONS["gev"], "lmoments", samples)[:, 2]

    def theirs() -> np.ndarray:
        return np.array([peer.lmom_fit(sample)["c"] for sample in samples])

    print(f"Largest difference in shape: {np.abs(ours() - theirs()).max():.1e}")
    fast, slow = (min(repeat(fit, number=1, repeat=3)) for fit in (ours, theirs))
    print(f"{SAMPLES} fits: {fast * 1e3:.1f} ms against {slow * 1e3:.0f} ms, {slow / fast:.0f}×")


if __name__ == "__main__":
    main()
