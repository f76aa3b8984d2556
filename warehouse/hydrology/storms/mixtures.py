"""Mixing dry, normal and wet conditions. The three samples are weighted, not drawn from."""

import math
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import interpolate

from warehouse.hydrology.base import Floats
from warehouse.hydrology.frequency.distributions import Curve

EXCEEDANCES_PCT = (50, 30, 20, 10, 5, 3, 2, 1, 0.5, 0.2, 0.1)
PARTS = [parts for parts in product(range(4), repeat=3) if math.gcd(*parts) == 1]
DEFAULT_PARTS = (1, 1, 1)
CLASSES, _PER_CLASS = 10, 100
# What the storms may be multiplied by to match the gauge. They are run at every tenth of these.
STORM_FACTORS = np.geomspace(2 / 3, 3 / 2, 41)
# Such a logarithm of the factor costs as much as 1 in the Anderson-Darling distance.
_FACTOR_SCALE = 0.5
# No flood below the 2-year one is published, and dry years have other causes than floods.
_LOW_SHARE = 0.5


class Distances(NamedTuple):
    kolmogorov_smirnov: float
    anderson_darling: float
    chi_squared: float


def shares_of(parts: tuple[int, ...]) -> Floats:
    return np.array(parts) / sum(parts)


class Floods(NamedTuple):
    """Peaks or volumes with a row a condition, and `per_year` of their storms."""

    values: Floats
    per_year: Floats | None = None

    def times(self, factor: float) -> "Floods":
        return self._replace(values=self.values * factor)

    def quantiles(self, shares: Floats, exceedances: Floats) -> Floats:
        return self._passed(shares, self._rates(exceedances))

    def sampling_errors(self, shares: Floats, exceedances: Floats) -> Floats:
        """Standard errors from the number of storms, by the scatter of what each adds to a rate."""
        rates, weights = self._rates(exceedances), self._weights
        adds = [shares @ (self.values >= level) * weights for level in self._passed(shares, rates)]
        spread = np.std(adds, axis=1) * np.sqrt(len(weights))
        return (self._passed(shares, rates - spread) - self._passed(shares, rates + spread)) / 2

    def chances_below(self, levels: Floats) -> Floats:
        """That a year stays at or below each level, with a row for each of PARTS."""
        order = self.values.argsort(axis=1)
        above = np.pad(self._weights[order][:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
        by_condition = [
            rates[values[places].searchsorted(levels, side="right")]
            for values, places, rates in zip(self.values, order, above, strict=True)
        ]
        rates = np.array(list(map(shares_of, PARTS))) @ np.array(by_condition)
        return 1 - rates if self.per_year is None else np.exp(-rates)

    def at_least(self, level: float, shares: Floats) -> Floats:
        """How many times a year each flood comes, or 0 if it is below the level."""
        return np.outer(shares, self._weights) * (self.values >= level)

    @property
    def _weights(self) -> Floats:
        count = self.values.shape[1]
        return (np.ones(count) if self.per_year is None else self.per_year[:count]) / count

    def _rates(self, exceedances: Floats) -> Floats:
        """How many times a year a flood with each annual chance is passed."""
        return exceedances if self.per_year is None else -np.log1p(-exceedances)

    def _passed(self, shares: Floats, rates: Floats) -> Floats:
        weights = np.outer(shares, self._weights).ravel()
        below = np.clip(1 - rates / weights.sum(), 0, 1)
        return np.quantile(self.values.ravel(), below, weights=weights, method="inverted_cdf")


def distances(peaks: Floods, observed: Curve, years: int, low: float = 0) -> list[Distances]:
    """For each of PARTS, scaled to `years` values. The share `low` of years counts only as low."""
    grid = np.arange(1, _PER_CLASS * CLASSES) / (_PER_CLASS * CLASSES)
    gaps = peaks.chances_below(observed.quantile(1 / (1 - grid))) - grid
    gaps[:, grid < max(low, observed.zero_share)] = 0  # years without flow all share one chance
    excess = np.diff(gaps[:, _PER_CLASS - 1 :: _PER_CLASS], prepend=0, append=0)
    squares = np.mean(gaps**2 / (grid * (1 - grid)), axis=1), CLASSES * (excess**2).sum(axis=1)
    return list(map(Distances, np.abs(gaps).max(axis=1), *(years * square for square in squares)))


def with_factors(
    peaks_at: Callable[[float], Floods], observed: Curve, years: int
) -> tuple[list[Distances], Floats, list[int]]:
    """For each of PARTS: how near the best factor on its storms brings it, that factor, its rank.

    Drier soil under deeper storms gives much the same floods, so the rank puts a price on a factor
    far from 1, and on shares far from equal.
    """
    run = [peaks_at(factor) for factor in STORM_FACTORS[::10]]
    between = interpolate.make_interp_spline(STORM_FACTORS[::10], [r.values for r in run], k=1)
    floods = (run[0]._replace(values=between(factor)) for factor in STORM_FACTORS)
    tried = np.array([distances(peaks, observed, years, _LOW_SHARE) for peaks in floods])
    price = (np.log(STORM_FACTORS[:, np.newaxis]) / _FACTOR_SCALE) ** 2
    price = price + [np.square(shares_of(parts) - 1 / 3).sum() for parts in PARTS]
    scores = tried[:, :, Distances._fields.index("anderson_darling")] + price
    best = scores.argmin(axis=0), np.arange(len(PARTS))
    order = scores[best].argsort(kind="stable").argsort() + 1
    return [Distances(*row) for row in tried[best]], STORM_FACTORS[best[0]], order.tolist()


def ranks(found: list[Distances]) -> list[int]:
    """1 for the least sum of the three tests' ranks; Anderson-Darling settles ties."""
    table = np.array(found)
    order = np.lexsort(
        (table[:, 1], table.argsort(axis=0, kind="stable").argsort(axis=0).sum(axis=1))
    )
    return (order.argsort() + 1).tolist()
