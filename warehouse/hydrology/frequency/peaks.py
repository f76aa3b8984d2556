"""Independent peaks of a daily flow record."""

from bisect import bisect
from collections.abc import Iterator

import numpy as np

from warehouse.hydrology.base import Floats

SEPARATION_DAYS = 5
TROUGH_RATIO = 2 / 3


def independent_peaks(flow: Floats) -> Iterator[int]:
    """Days of peaks, highest first, each independent of every higher one.

    Two are independent when more than five days apart, with a trough between them below two
    thirds of the smaller. A crest beside a missing day may not be the true one: it is not
    given, but it still hides its lesser neighbours.
    """
    padded = np.pad(np.nan_to_num(flow, nan=-np.inf), 1, constant_values=-np.inf)
    before, after = padded[:-2], padded[2:]
    crests = np.flatnonzero((flow > before) & (flow >= after))
    taken: list[int] = []
    for day in crests[np.argsort(-flow[crests], kind="stable")].tolist():
        place = bisect(taken, day)
        if all(_apart(flow, day, other) for other in taken[max(place - 1, 0) : place + 1]):
            taken.insert(place, day)
            if np.isfinite(before[day] + after[day]):
                yield day


def _apart(flow: Floats, smaller: int, larger: int) -> bool:
    first, last = sorted((smaller, larger))
    return (
        last - first > SEPARATION_DAYS
        and np.nanmin(flow[first:last]) < TROUGH_RATIO * flow[smaller]
    )


def annual_return_period(recurrence_years: Floats) -> Floats:
    """What is passed once in R years on average is passed in 1 - exp(-1/R) of the years."""
    return -1 / np.expm1(-1 / recurrence_years)
