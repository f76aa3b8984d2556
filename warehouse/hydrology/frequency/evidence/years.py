"""What a peak or a flow record says of a year's flood."""

from collections.abc import Sequence
from math import isnan, log
from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import LIMIT_SIGMAS
from warehouse.hydrology.frequency.evidence.flow_years import Highest
from warehouse.hydrology.frequency.evidence.posterior import Sample
from warehouse.hydrology.frequency.instantaneous import PeakRatio
from warehouse.hydrology.frequency.maxima import LEAST_COVERAGE
from warehouse.hydrology.frequency.ungauged_years import ListedFlood

ANNUAL, PARTIAL, HISTORICAL, HOURLY, DAILY = "annual", "partial", "historical", "hourly", "daily"
NO_SIZE = "its size is not known"
NO_SPAN = "no span of peaks/thresholds.csv says in which years such a flood would be listed"


class Year(NamedTuple):
    """`peak_m3s` is the flood, or the highest flow seen raised to a peak; NaN for mere limits."""

    year: int
    source: str
    lower_m3s: float
    upper_m3s: float
    peak_m3s: float = np.nan
    date: np.datetime64 | None = None
    season_share: float = 1.0
    peak_ratio: float = 1.0
    ratio_error: float = 1.0
    threshold_m3s: float = 0.0
    is_regulated: bool = False
    source_file: str | None = None
    reason: str | None = None

    @property
    def least_m3s(self) -> float:
        """What the year surely saw."""
        return float(np.fmin(self.lower_m3s, self.peak_m3s / self.peak_ratio))

    def as_seen(self) -> "Year":
        """A raised flow, lowered again. It may have been a lower limit all along."""
        return self._replace(
            lower_m3s=self.lower_m3s / self.peak_ratio, peak_m3s=self.peak_m3s / self.peak_ratio
        )

    @property
    def size_m3s(self) -> float:
        """One figure for the flood, even if only its limits are known."""
        lower, upper = self.bounds
        return (lower + upper) / 2 if upper < np.inf else lower

    @property
    def bounds(self) -> tuple[float, float]:
        if not isnan(self.peak_m3s):
            return self.peak_m3s, self.peak_m3s
        return self.lower_m3s, np.inf if isnan(self.upper_m3s) else self.upper_m3s


def sample(years: Sequence[Year]) -> Sample:
    rows = [(*y.bounds, y.season_share, log(y.ratio_error)) for y in years]
    lower, upper, share, error = np.reshape(rows, (-1, 4)).T
    return Sample(lower, upper, share, error, np.array([y.source != HISTORICAL for y in years]))


def listed(flood: ListedFlood, least_m3s: float = 0) -> Year:
    lower, upper = flood.limits(least_m3s)
    if lower > upper:  # they were typed the wrong way round
        lower, upper = upper, lower
    peak = lower if lower == upper else np.nan
    year = Year(flood.year, flood.kind, lower, upper, peak, flood.date)
    return year._replace(source_file=flood.source_file, reason=flood.reason)


def raised(seen: Highest, source: str, ratio: PeakRatio) -> Year:
    """The limits are those of the ratio. A year that was seen only in part has no upper one."""
    peak, margin = seen.flow * ratio.ratio, ratio.factorial_error**LIMIT_SIGMAS
    year = Year(
        seen.year, source, max(seen.flow, peak / margin), np.nan, peak, seen.date, seen.share,
        ratio.ratio, ratio.factorial_error,
    )  # fmt: skip
    if seen.is_cut:
        return year._replace(lower_m3s=peak, peak_m3s=np.nan, season_share=1.0)
    return year._replace(upper_m3s=peak * margin) if seen.share >= LEAST_COVERAGE else year
