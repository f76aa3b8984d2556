"""Whether annual maxima drift or jump, which a frequency curve assumes that they do not."""

from typing import NamedTuple

import numpy as np
from scipy import special

from warehouse.hydrology.base import Floats, Ints

SIGNIFICANCE = 0.05


class Stationarity(NamedTuple):
    kendall_tau: float
    trend_p_value: float
    slope_per_year: float
    change_year: int
    change_p_value: float


def examine(years: Ints, maxima: Floats) -> Stationarity:
    """Mann-Kendall with ties and Sen's slope; Pettitt's test. Years are in order."""
    n = len(maxima)
    signs = np.sign(maxima - maxima[:, np.newaxis])
    earlier, later = np.nonzero(years > years[:, np.newaxis])
    score = signs[earlier, later].sum()
    ties = np.unique(maxima, return_counts=True)[1]
    variance = (n * (n - 1) * (2 * n + 5) - (ties * (ties - 1) * (2 * ties + 5)).sum()) / 18
    shifts = np.abs(np.cumsum(signs.sum(axis=1)))[:-1]
    return Stationarity(
        kendall_tau=score / len(later),
        trend_p_value=2 * special.ndtr(-max(abs(score) - 1, 0) / np.sqrt(variance)),
        slope_per_year=float(
            np.median((maxima[later] - maxima[earlier]) / (years[later] - years[earlier]))
        ),
        change_year=int(years[shifts.argmax() + 1]),
        change_p_value=min(2 * np.exp(-6 * shifts.max() ** 2 / (n**3 + n**2)), 1),
    )
