"""Mixing dry, normal and wet conditions. The three samples are weighted, not drawn from."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import Floats
from warehouse.hydrology.frequency.distributions import Curve

EXCEEDANCES_PCT = (50, 30, 20, 10, 5, 3, 2, 1, 0.5, 0.2, 0.1)
PARTS = [parts for parts in product(range(4), repeat=3) if math.gcd(*parts) == 1]
DEFAULT_PARTS = (1, 1, 1)
CLASSES = 10
NEAR_PEAK = 0.02


class Distances(NamedTuple):
    kolmogorov_smirnov: float
    anderson_darling: float
    chi_squared: float


def shares_of(parts: tuple[int, ...]) -> Floats:
    return np.array(parts) / sum(parts)


def distances(peaks: Floats, observed: Curve, years: int) -> list[Distances]:
    """For each of PARTS. `peaks` has a row a condition; the sums are scaled to `years` values."""
    chances = np.sort(observed.cdf(peaks), axis=1)
    grid = np.arange(1, 1000 * CLASSES) / (1000 * CLASSES)
    by_condition = np.array(
        [np.searchsorted(row, grid, side="right") / len(row) for row in chances]
    )
    found = []
    for parts in PARTS:
        gap = np.einsum("c,cg->g", shares_of(parts), by_condition) - grid
        gap[grid < observed.zero_share] = 0  # years without flow all share one chance
        excess = np.diff(gap[999::1000], prepend=0, append=0)
        squares = np.mean(gap**2 / (grid * (1 - grid))), CLASSES * (excess**2).sum()
        found.append(Distances(np.abs(gap).max(), *(years * square for square in squares)))
    return found


def ranks(found: list[Distances]) -> list[int]:
    """1 for the least sum of the three tests' ranks; Anderson-Darling settles ties."""
    table = np.array(found)
    order = np.lexsort(
        (table[:, 1], table.argsort(axis=0, kind="stable").argsort(axis=0).sum(axis=1))
    )
    return (order.argsort() + 1).tolist()


def quantiles(values: Floats, shares: Floats, exceedances: Floats) -> Floats:
    """`values` has a row a condition."""
    weights = np.repeat(shares, values.shape[1])
    return np.quantile(
        values.ravel(), np.clip(1 - exceedances, 0, 1), weights=weights, method="inverted_cdf"
    )


def sampling_errors(values: Floats, shares: Floats, exceedances: Floats) -> Floats:
    """Standard errors from the number of storms, by the binomial spread of ranks."""
    spread = np.sqrt(exceedances * (1 - exceedances) / values.shape[1])
    return (
        quantiles(values, shares, exceedances - spread)
        - quantiles(values, shares, exceedances + spread)
    ) / 2


def typical(peaks: Floats, volumes: Floats, shares: Floats, peak: float) -> tuple[int, int]:
    """Condition and storm of the flood with the median volume among those near a peak."""
    weights = shares[:, np.newaxis] * (np.abs(peaks - peak) <= NEAR_PEAK * peak)
    median = np.quantile(volumes.ravel(), 0.5, weights=weights.ravel(), method="inverted_cdf")
    condition, storm = np.argwhere((weights > 0) & (volumes == median))[0]
    return int(condition), int(storm)
