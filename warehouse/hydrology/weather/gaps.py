"""Carrying the model across missing days without mistaking them for dry ones."""

import numpy as np

from warehouse.hydrology.base import Bools, Days, Floats, months, spans

WARM_UP_DAYS = 365
WARM_UP_PER_MISSING_DAY = 10
LONGEST_BRIDGED_RAIN_DAYS = 3
# Temperature and evaporation vary slowly, and the model is less sensitive to them.
LONGEST_BRIDGED_CLIMATE_DAYS = 31
FEWEST_DAYS_FOR_NORMAL = 15


def monthly_normals(dates: Days, values: Floats) -> Floats:
    """The mean daily value of each of the twelve months; NaN for a month that is hardly seen."""
    known = np.isfinite(values)
    month = months(dates[known]) - 1
    counts = np.bincount(month, minlength=12)
    totals = np.bincount(month, values[known], minlength=12)
    return np.where(counts >= FEWEST_DAYS_FOR_NORMAL, totals / np.maximum(counts, 1), np.nan)


def fill_with_normals(dates: Days, values: Floats) -> Floats:
    """Missing days take their month's normal, or failing that the mean of the record."""
    normals = np.nan_to_num(monthly_normals(dates, values), nan=float(np.nanmean(values)))
    return np.where(np.isfinite(values), values, normals[months(dates) - 1])


def long_gaps(values: Floats, longest_bridged_days: int) -> Bools:
    """The days of gaps too long to bridge."""
    long = np.zeros(len(values), dtype=bool)
    for start, stop in spans(np.isnan(values)):
        long[start:stop] = stop - start > longest_bridged_days
    return long


def warming_up(in_long_gap: Bools) -> Bools:
    """The first year, and after each long gap ten times its length, up to a year."""
    warming = np.arange(len(in_long_gap)) < WARM_UP_DAYS
    for start, stop in spans(in_long_gap):
        warming[stop : stop + min(WARM_UP_PER_MISSING_DAY * (stop - start), WARM_UP_DAYS)] = True
    return warming


def doubtful_days(rain_mm: Floats, *climate: Floats) -> tuple[Bools, Bools, Bools]:
    """The days in a long gap, those of a warm-up, and those on which anything is missing."""
    gap = long_gaps(rain_mm, LONGEST_BRIDGED_RAIN_DAYS)
    for values in climate:
        gap |= long_gaps(values, LONGEST_BRIDGED_CLIMATE_DAYS)
    return gap, warming_up(gap), np.isnan(sum(climate, rain_mm))
