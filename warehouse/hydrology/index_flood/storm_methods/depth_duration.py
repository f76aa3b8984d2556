"""The mean annual storm of each duration (Bocchiola et al. 2003, Eq. 14)."""

from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import Days, Floats
from warehouse.hydrology.frequency import maxima

DURATIONS_HOURS = np.array([1, 3, 6, 12, 24])


class RainCurve(NamedTuple):
    """The paper's a₁, exponent and V. Under simple scaling, V is the same for all durations."""

    one_hour_maximum_mm: float
    depth_exponent: float
    depth_variation: float

    def depth_mm(self, hours: Floats) -> Floats:
        return self.one_hour_maximum_mm * hours**self.depth_exponent


def annual_depths(dates: Days, rain_mm: Floats, year_start_month: int) -> Floats:
    """Annual maxima, with a row a usable year and a column for each of DURATIONS_HOURS.

    `rain_mm` has a row of 24 hours for each of the consecutive `dates`; gaps are NaN.
    """
    # A stray missing hour can only lower a total, and should not cost a day.
    is_known = np.isfinite(rain_mm).mean(axis=1) >= maxima.LEAST_COVERAGE
    by_duration = []
    for hours in DURATIONS_HOURS:
        totals = maxima.running_totals(np.nan_to_num(rain_mm).ravel(), hours)
        daily = np.where(is_known, np.nan_to_num(totals).reshape(-1, 24).max(axis=1), np.nan)
        by_duration.append(maxima.annual_maxima(dates, daily, year_start_month))
    usable = [
        [maximum.value for maximum in year]
        for year in zip(*by_duration, strict=True)
        if all(maximum.reason is None and maximum.value > 0 for maximum in year)
    ]
    return np.reshape(usable, (-1, len(DURATIONS_HOURS)))


def fit(depths_mm: Floats) -> RainCurve:
    """Least squares on the logarithms of the means of `annual_depths`."""
    means = depths_mm.mean(axis=0)
    exponent, intercept = np.polyfit(np.log(DURATIONS_HOURS), np.log(means), 1)
    variation = np.mean(depths_mm.std(axis=0, ddof=1) / means)
    return RainCurve(np.exp(intercept), np.clip(exponent, 0, 1), variation)
