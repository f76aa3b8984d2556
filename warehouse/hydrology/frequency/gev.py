"""The generalised extreme value distribution, fitted by L-moments (Hosking and Wallis 1997)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.optimize.elementwise import find_root

from warehouse.hydrology.base import Floats, NotApplicable

RETURN_PERIODS_YEARS = (2, 5, 10, 20, 50, 100, 200)
# Beyond an upper bound the return period is infinite, and no record supports more than this.
LONGEST_RETURN_PERIOD_YEARS = 1000.0
BOOTSTRAP_SAMPLES = 2000
_LARGEST_SKEWNESS = 0.95


class Gev(NamedTuple):
    """Hosking's sign: shape k < 0 is a heavy upper tail, k > 0 an upper bound."""

    location: float
    scale: float
    shape: float

    def quantile(self, return_period_years: ArrayLike) -> Floats:
        """ξ + α (1 - (-ln F)^k) / k, with F = 1 - 1 / T."""
        return _quantile(return_period_years, *self)

    def return_period(self, value: ArrayLike) -> Floats:
        """1 / (1 - F), between 1 and LONGEST_RETURN_PERIOD_YEARS."""
        reduced = (self.location - np.asarray(value, dtype=np.float64)) / self.scale
        beyond_bound = self.shape * reduced <= -1
        rate = special.inv_boxcox(np.where(beyond_bound, 0, reduced), self.shape)
        rate = np.where(beyond_bound, 0 if self.shape > 0 else np.inf, rate)
        return 1 / np.maximum(-np.expm1(-rate), 1 / LONGEST_RETURN_PERIOD_YEARS)


def fit(maxima: Floats, fewest_years: int) -> Gev:
    if len(maxima) < fewest_years:
        raise NotApplicable(f"{len(maxima)} complete years, and a fit needs {fewest_years}")
    if len(np.unique(maxima)) < 4:
        raise NotApplicable("the annual maxima take fewer than four different values")
    if zeros := (maxima <= 0).sum():
        raise NotApplicable(f"{zeros} annual maxima are zero, which a GEV cannot describe")
    l1, l2, t3 = sample_lmoments(maxima)
    if abs(t3) > _LARGEST_SKEWNESS:
        raise NotApplicable(f"the annual maxima are too skewed for a GEV (L-skewness {t3:.2f})")
    return Gev(*map(float, _parameters(l1, l2, t3)))


def interval(
    curve: Gev, years: int, return_period_years: ArrayLike, rng: np.random.Generator
) -> Floats:
    """Rows of lower and upper 90% limits of the quantiles, by parametric bootstrap."""
    samples = curve.quantile(1 / rng.random((BOOTSTRAP_SAMPLES, years)))
    l1, l2, t3 = sample_lmoments(samples)
    fits = _parameters(l1, l2, np.clip(t3, -_LARGEST_SKEWNESS, _LARGEST_SKEWNESS))
    quantiles = _quantile(np.reshape(return_period_years, (-1, 1)), *fits)
    return np.quantile(quantiles, (0.05, 0.95), axis=1)


def sample_lmoments(values: Floats) -> tuple[Floats, Floats, Floats]:
    """Unbiased l1, l2 and t3 along the last axis, from probability-weighted moments."""
    x, n = np.sort(values), values.shape[-1]
    rank = np.arange(n)
    b0, b1 = x.mean(axis=-1), (x * rank).mean(axis=-1) / (n - 1)
    b2 = (x * rank * (rank - 1)).mean(axis=-1) / ((n - 1) * (n - 2))
    return b0, 2 * b1 - b0, (6 * b2 - 6 * b1 + b0) / (2 * b1 - b0)


def _parameters(l1: Floats, l2: Floats, t3: Floats) -> tuple[Floats, Floats, Floats]:
    k = find_root(lambda k, t3: 2 * _decay(3, k) / _decay(2, k) - 3 - t3, (-1, 10), args=(t3,)).x
    k = np.where(np.abs(k) < 1e-8, 1e-8, k)
    scale = l2 / (_decay(2, k) * special.gamma(1 + k))
    return l1 - scale * (1 - special.gamma(1 + k)) / k, scale, k


def _decay(base: float, k: Floats) -> Floats:
    """(1 - base^-k) / k, which stays finite at k = 0."""
    return special.boxcox(base, -k)


def _quantile(years: ArrayLike, location: ArrayLike, scale: ArrayLike, k: ArrayLike) -> Floats:
    exceedance = 1 / np.asarray(years, dtype=np.float64)
    return location - scale * special.boxcox(-np.log1p(-exceedance), k)
