"""The four-parameter kappa distribution, from which homogeneous regions are simulated.

x = location + scale (1 - ((1 - F^h) / h)^k) / k. With h = -1, 0 and 1 it is the generalised
logistic, extreme-value and Pareto distribution.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy
from scipy import special

from warehouse.hydrology.base import Floats

LOGISTIC, EXTREME_VALUE, PARETO = -1.0, 0.0, 1.0
_ORDERS = np.arange(1.0, 5)
# Beyond these the location and scale are so large that quantiles lose their digits.
_LARGEST_K, _LARGEST_H = 12.0, 6.0
_STEPS, _TAIL_STEPS = 8192, 160


class Kappa(NamedTuple):
    location: float
    scale: float
    k: float
    h: float

    def quantile(self, p: Floats) -> Floats:
        k, h = _off_zero(self.k), _off_zero(self.h)
        return self.location + self.scale / k * (1 - ((1 - p**h) / h) ** k)

    def sample(
        self, rng: np.random.Generator, shapes: Iterable[tuple[int, int]]
    ) -> Iterator[Floats]:
        """Quantiles of random chances. All but the tails come from a table, good to 1e-5."""
        edges = self.quantile(np.arange(_STEPS + 1).clip(1, _STEPS - 1) / _STEPS)
        rises = np.diff(edges)
        rises[:_TAIL_STEPS] = rises[-_TAIL_STEPS:] = np.nan
        for shape in shapes:
            places = rng.random(np.prod(shape)) * _STEPS
            steps = places.astype(np.intp)
            found = edges.take(steps) + (places - steps) * rises.take(steps)
            tails = np.flatnonzero(np.isnan(found))
            found[tails] = self.quantile(places[tails] / _STEPS)
            yield found.reshape(shape)


def fit(l_cv: float, l_skewness: float, l_kurtosis: float) -> Kappa:
    """With mean 1. Where no kappa has these ratios, the generalised logistic with the first two."""

    @cache
    def excess(h: float) -> float:
        return ratios(_k_for(l_skewness, h), h)[1] - l_kurtosis

    try:
        beyond = next(h for h in np.arange(PARETO, _LARGEST_H, 0.25) if excess(h) < 0)
        h = scipy.optimize.brentq(excess, LOGISTIC, beyond, xtol=1e-8)
        k = _k_for(l_skewness, h)
    except (StopIteration, ValueError):  # no root between the bounds
        k, h = -l_skewness, LOGISTIC
    k = _off_zero(k)
    g1, g2, _, _ = _g(k, h)
    scale = l_cv * k / (g1 - g2)
    return Kappa(1 - scale * (1 - g1) / k, scale, k, h)


def ratios(k: float, h: float) -> tuple[float, float]:
    """L-skewness and L-kurtosis."""
    g1, g2, g3, g4 = _g(k, h)
    return (3 * g2 - g1 - 2 * g3) / (g1 - g2), (g1 - 6 * g2 + 10 * g3 - 5 * g4) / (g1 - g2)


def _k_for(l_skewness: float, h: float) -> float:
    largest = min(_LARGEST_K, -0.9999 / h) if h < 0 else _LARGEST_K  # the mean must exist
    return scipy.optimize.brentq(
        lambda k: ratios(k, h)[0] - l_skewness, -0.9999, largest, xtol=1e-10
    )


def _g(k: float, h: float) -> Floats:
    """Hosking's g1 to g4: the expected largest of r values is location + scale (1 - g_r) / k."""
    k = _off_zero(k)
    if abs(h) < 1e-6:
        return special.gamma(1 + k) / _ORDERS**k
    second = _ORDERS / h if h > 0 else -k - _ORDERS / h
    return _ORDERS * np.exp(special.betaln(1 + k, second) - (1 + k) * np.log(abs(h)))


def _off_zero(shape: float) -> float:
    return shape if abs(shape) > 1e-6 else 1e-6
