"""From floods in daily means to instantaneous peaks."""

from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import LIMIT_SIGMAS, Floats

FEWEST_SHARED_YEARS = 5
# Of Sangal's estimate of the mean annual peak, at 24 British gauges.
SANGAL_FACTORIAL_ERROR = 1.23


class PeakRatio(NamedTuple):
    ratio: float
    method: str
    years: int
    factorial_error: float


# Where nothing tells the ratio: at those gauges a daily flood is 0.77 of the peak in the median.
USUAL_RATIO = PeakRatio(1.3, "usual", 0, 1.3)
# For the highest of values that are under an hour apart.
AS_MEASURED = PeakRatio(1, "gauge", 0, 1)


def from_gauge(peaks: Floats, daily: Floats) -> PeakRatio:
    """From the annual maxima of the years that have both."""
    error = np.log(peaks / daily).std(ddof=1) / np.sqrt(len(peaks))
    return PeakRatio(max(peaks.mean() / daily.mean(), 1), "gauge", len(peaks), np.exp(error))


def by_sangal(before: Floats, daily: Floats, after: Floats) -> PeakRatio:
    """Sangal's formula: the peak is (4 Q - Q_before - Q_after) / 2."""
    peaks = np.maximum((4 * daily - before - after) / 2, daily)
    return PeakRatio(peaks.mean() / daily.mean(), "sangal", len(daily), SANGAL_FACTORIAL_ERROR)


def of_hours(before: Floats, highest: Floats, after: Floats) -> PeakRatio:
    """A peak with straight sides lies between the highest hour's mean and Sangal's estimate."""
    margin = (by_sangal(before, highest, after).ratio - 1) / 2 if highest.any() else 0
    return PeakRatio(1 + margin, "sangal", len(highest), (1 + margin) ** (1 / LIMIT_SIGMAS))


def merit(years: int, is_peak: bool) -> int:
    """A series of peaks is preferred, unless the daily floods are over twice as many."""
    return years * (1 + is_peak)
