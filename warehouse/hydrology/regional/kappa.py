"""The four-parameter kappa distribution, from which homogeneous regions are simulated.

x = location + scale (1 - ((1 - F^h) / h)^k) / k. With h = -1, 0 and 1 it is the generalised
logistic, extreme-value and Pareto distribution.
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from warehouse.hydrology.base import Floats

LOGISTIC, EXTREME_VALUE, PARETO = -1.0, 0.0, 1.0
_ORDERS = np.arange(1, 5)
# Beyond these the location and scale are so large that quantiles lose their digits.
_LARGEST_K, _LARGEST_H = 12.0, 6.0


class Kappa(NamedTuple):
    location: float
    scale: float
    k: float
    h: float

    def quantile(self, p: Floats) -> Floats:
        k, h = _off_zero(self.k), _off_zero(self.h)
        return self.location + self.scale / k * (1 - ((1 - p**h) / h) ** k)


def fit(l_cv: float, l_skewness: float, l_kurtosis: float) -> Kappa:
    """With mean 1. Where no kappa has these ratios, the generalised logistic with the first two."""

    def excess(h: float) -> float:
        return ratios(_k_for(l_skewness, h), h)[1] - l_kurtosis

    try:
        beyond = next(h for h in np.arange(PARETO, _LARGEST_H, 0.25) if excess(h) < 0)
        h = optimize.brentq(excess, LOGISTIC, beyond)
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
    return optimize.brentq(lambda k: ratios(k, h)[0] - l_skewness, -0.9999, largest)


def _g(k: float, h: float) -> Floats:
    """Hosking's g1 to g4: the expected largest of r values is location + scale (1 - g_r) / k."""
    k = _off_zero(k)
    if abs(h) < 1e-6:
        return special.gamma(1 + k) / _ORDERS**k
    second = _ORDERS / h if h > 0 else -k - _ORDERS / h
    return _ORDERS * np.exp(special.betaln(1 + k, second) - (1 + k) * np.log(abs(h)))


def _off_zero(shape: float) -> float:
    return shape if abs(shape) > 1e-6 else 1e-6
