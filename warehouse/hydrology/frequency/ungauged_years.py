"""What listed floods and thresholds of perception say of the years that were not gauged."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from warehouse.hydrology.base import Floats
from warehouse.hydrology.frequency.peaks import Span

# History and the gauge disagree where Fisher's test gives them less than this chance.
DISAGREEMENT = 0.001


class ListedFlood(NamedTuple):
    """`kind` is annual, partial or historical. Of one that `is_bounded`, only limits are known.

    `reason` says why it is not to be used.
    """

    kind: str
    year: int
    date: np.datetime64
    value: float
    lower_m3s: float
    upper_m3s: float
    is_bounded: bool
    source_file: str
    is_daily_mean: bool = False
    is_regulated: bool = False
    reason: str | None = None

    def limits(self, least_m3s: float = 0) -> tuple[float, float]:
        """Equal if it was measured. The upper one is NaN if there is none."""
        if not (self.is_bounded or self.lower_m3s < self.upper_m3s):
            return self.value, self.value
        return least_m3s if np.isnan(self.lower_m3s) else self.lower_m3s, self.upper_m3s


class Years(NamedTuple):
    """So many annual floods lay within the limits. `flood` is the listed one, if any."""

    from_year: int
    to_year: int
    years: int
    lower_m3s: float
    upper_m3s: float
    flood: ListedFlood | None = None


def evidence(floods: Sequence[ListedFlood], spans: Sequence[Span]) -> Iterator[Years]:
    """A flood below its span's threshold counts only as below it.

    Such floods were remembered because they were large, so taking their sizes would bias the fit.
    """
    gauged = {flood.year for flood in floods if flood.kind == "annual"}
    for span in spans:
        if not is_of_partial_series(span, floods):
            above = [f for f in passing(span, floods) if f.year not in gauged]
            for flood in above:
                yield Years(flood.year, flood.year, 1, *flood.limits(span.threshold_m3s), flood)
            if quiet := len(set(span.years) - gauged) - len(above):
                yield Years(span.from_year, span.to_year, quiet, 0, span.threshold_m3s)


def passing(span: Span, floods: Sequence[ListedFlood]) -> list[ListedFlood]:
    """The span's largest floods, as far as they may have reached its threshold."""
    level, own = span.threshold_m3s, (f for f in largest(floods) if f.year in span.years)
    return [flood for flood in own if flood.value >= level or flood.upper_m3s > level]


def is_of_partial_series(span: Span, floods: Sequence[ListedFlood]) -> bool:
    return {flood.kind for flood in largest(floods) if flood.year in span.years} == {"partial"}


def largest(floods: Sequence[ListedFlood]) -> list[ListedFlood]:
    """Each year's, of the partial and historical ones."""
    rising = sorted(floods, key=lambda flood: (flood.year, flood.value))
    return list({flood.year: flood for flood in rising if flood.kind != "annual"}.values())


def incompleteness(threshold_m3s: float, listed: int, quiet: int, gauged: Floats) -> str | None:
    """A span with far fewer floods than the gauge saw is incomplete, and would lower the fit."""
    seen = (gauged >= threshold_m3s).sum()
    if (
        scipy.stats.fisher_exact([[listed, quiet], [seen, len(gauged) - seen]], "less").pvalue
        < DISAGREEMENT
    ):
        return (
            f"the gauge passed {threshold_m3s:g} m³/s in {seen} of {len(gauged)} years, so the "
            f"{quiet} historical years said to be below it cannot be trusted"
        )
    return None
