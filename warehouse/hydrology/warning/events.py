"""The catalogue of floods that rain caused."""

from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import DAYS_PER_YEAR, RAIN_DURATIONS_DAYS, Bools, Floats
from warehouse.hydrology.frequency.peaks import independent_peaks

WINDOW_DAYS = max(RAIN_DURATIONS_DAYS)
# Less than this in five days cannot be what caused a flood.
LEAST_RAIN_MM = 5.0


class Event(NamedTuple):
    """`start` and `peak` are positions in the daily series."""

    start: int
    peak: int
    duration_days: int
    rain_mm: float
    melt_share: float


def causal_rain(window_mm: Floats, share: float) -> tuple[int, int]:
    """Start and length of the shortest run that holds `share` of the window; the wettest such."""
    for days in range(1, len(window_mm)):
        totals = np.convolve(window_mm, np.ones(days), "valid")
        if totals.max() >= share * window_mm.sum() - 1e-9:
            return int(totals.argmax()), days
    return 0, len(window_mm)


def rain_floods(
    flow: Floats,
    rain_mm: Floats,
    snowmelt_mm: Floats,
    in_season: Bools,
    rain_share: float,
    largest_melt_share: float,
) -> Iterator[Event]:
    """Independent peaks that follow rain, highest first. Rain is NaN where it cannot be trusted."""
    for peak in independent_peaks(flow):
        first = peak - WINDOW_DAYS + 1
        # The day before the window may give the pre-flood state, so it must be sound too.
        if first < 1 or not in_season[peak] or np.isnan(rain_mm[first - 1 : peak + 1]).any():
            continue
        window, melt = rain_mm[first : peak + 1], snowmelt_mm[first : peak + 1].sum()
        if window.sum() < LEAST_RAIN_MM:
            continue
        if (melt_share := melt / (melt + window.sum())) <= largest_melt_share:
            offset, days = causal_rain(window, rain_share)
            yield Event(first + offset, peak, days, window[offset:][:days].sum(), melt_share)


def above(floods: Iterator[Event], flow: Floats, threshold: float) -> list[Event]:
    """The floods above a threshold, in order of date."""
    return sorted(takewhile(lambda event: flow[event.peak] > threshold, floods))


def largest(floods: Iterator[Event], per_year: float, record_days: int) -> list[Event]:
    """As many of the highest floods as give this yearly rate, in order of date."""
    return sorted(islice(floods, round(per_year * record_days / DAYS_PER_YEAR)))
