"""Peaks over a threshold: independent ones from a daily record, and how often each recurs."""

import math
from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import DAYS_PER_YEAR, Floats

SEPARATION_DAYS = 5
TROUGH_RATIO = 2 / 3


class Span(NamedTuple):
    """Years in which every flood above the threshold is listed."""

    from_year: int
    to_year: int
    threshold_m3s: float

    @property
    def years(self) -> range:
        return range(self.from_year, self.to_year + 1)


def independent_peaks(flow: Floats) -> Iterator[int]:
    """Days of peaks, highest first, each independent of every higher one.

    Two are independent when more than five days apart, with a trough between them below two
    thirds of the smaller. A crest beside a missing day may not be the true one: it is not
    given, but it still hides its lesser neighbours.
    """
    padded = np.concatenate(([-np.inf], np.fmax(flow, -np.inf), [-np.inf]))
    before, after = padded[:-2], padded[2:]
    crests = np.flatnonzero((flow > before) & (flow >= after))
    taken: list[int] = []
    for day in crests[np.argsort(-flow[crests], kind="stable")].tolist():
        place = bisect(taken, day)
        if all(_apart(flow, day, other) for other in taken[max(place - 1, 0) : place + 1]):
            taken.insert(place, day)
            if math.isfinite(before[day] + after[day]):
                yield day


def largest(values: Floats, per_year: float) -> tuple[list[int], Floats]:
    """The days of so many independent peaks a year, and the mean years between such peaks."""
    years = np.isfinite(values).sum() / DAYS_PER_YEAR
    chosen = list(islice(independent_peaks(values), round(per_year * years)))
    return chosen, years / np.arange(1, len(chosen) + 1)


def listed_recurrence(flow: Floats, years: Floats, spans: Sequence[Span]) -> Floats:
    """For peaks in falling order, over the years in which one of each size would be listed."""
    first, last, level = np.array(spans, float).reshape(-1, 3).T
    within = (years[:, np.newaxis] >= first) & (years[:, np.newaxis] <= last)
    # Spans that hold none of these peaks belong to the historical series.
    watching = (flow[:, np.newaxis] >= level) & within.any(axis=0)
    events = (np.cumsum(within, axis=0) * watching).sum(axis=1)
    return watching @ (last - first + 1) / np.where(events > 0, events, np.nan)


def _apart(flow: Floats, smaller: int, larger: int) -> bool:
    first, last = sorted((smaller, larger))
    return (
        last - first > SEPARATION_DAYS
        and np.fmin.reduce(flow[first:last]) < TROUGH_RATIO * flow[smaller]
    )


def annual_return_period(recurrence_years: Floats) -> Floats:
    """What is passed once in R years on average is passed in 1 - exp(-1/R) of the years."""
    return -1 / np.expm1(-1 / recurrence_years)
