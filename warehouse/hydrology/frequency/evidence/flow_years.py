"""Each year's highest flow in a record with gaps, and how much of its flood season was seen."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import DAYS_PER_YEAR, Bools, Days, Floats, months, spans, study_years
from warehouse.hydrology.frequency.evidence.posterior import Sample
from warehouse.hydrology.frequency.peaks import independent_peaks

_FLOODS_A_YEAR = 2
# A gauge that fails in a flood does so within so many days of the peak.
_FAILING_DAYS = 3
# A gap is put down to the flood only if chance would place one there more seldom than this.
_COINCIDENCE = 0.015


class Record(NamedTuple):
    """Consecutive days, with each one's highest flow or NaN, and the share of it that was seen.

    The `witness` is a model's flow, which tells when floods came during gaps.
    """

    dates: Days
    flow: Floats
    seen: Floats
    witness: Floats


class Highest(NamedTuple):
    """`is_cut` if the gauge seems to have failed in the year's flood, which was then higher."""

    year: int
    date: np.datetime64
    flow: float
    share: float
    is_cut: bool


def highest(record: Record, year_start_month: int) -> Iterator[Highest]:
    margin = np.timedelta64(366, "D")
    days = np.arange(record.dates[0] - margin, record.dates[-1] + margin + np.timedelta64(1, "D"))
    flow, seen, witness = (np.pad(a, 366, constant_values=np.nan) for a in record[1:])
    seen, years = np.nan_to_num(seen), study_years(days, year_start_month)
    risk = _monthly_risk(record)[months(days) - 1]
    before_gap, in_gap = _failures(seen, last=len(days) - 367)
    for year in np.unique(years[np.isfinite(flow)]):
        own = slice(*years.searchsorted([year, year + 1]))
        peak = own.start + int(np.nanargmax(flow[own]))
        modelled = own.start + int(np.nan_to_num(witness[own]).argmax())
        is_cut = any(
            suspect[day] and suspect[own].mean() < _COINCIDENCE
            for suspect, day in ((before_gap, peak), (in_gap & (witness > 0), modelled))
        )
        share = 1 - (1 - seen[own]) @ risk[own] / risk[own].sum()
        yield Highest(int(year), days[peak], flow[peak], max(share, 0), is_cut and flow[peak] > 0)


def sample(dates: Days, values: Floats, year_start_month: int) -> Sample:
    """The annual maxima of any daily series with gaps."""
    record = Record(dates, values, np.isfinite(values) * 1.0, np.full(len(values), np.nan))
    rows = [(y.flow, y.share, y.is_cut) for y in highest(record, year_start_month)]
    value, share, is_cut = np.reshape(rows, (-1, 3)).T
    return Sample.of(value)._replace(
        upper=np.where(is_cut, np.inf, value), share=np.where(is_cut, 1, share)
    )


def _monthly_risk(record: Record) -> Floats:
    """Floods a day. A month that was hardly ever seen gets the year's average."""
    flow, month = np.where(np.isnan(record.flow), record.witness, record.flow), months(record.dates)
    known = np.isfinite(flow)
    count = round(_FLOODS_A_YEAR * known.sum() / DAYS_PER_YEAR)
    floods = month[list(islice(independent_peaks(flow), count))]
    # A tenth of a flood is added to each month, with the days that it takes on average.
    days = np.bincount(month[known], minlength=13) + 0.1 * DAYS_PER_YEAR / _FLOODS_A_YEAR
    return ((np.bincount(floods, minlength=13) + 0.1) / days)[1:]


def _failures(seen: Floats, last: int) -> tuple[Bools, Bools]:
    """The last day before each gap of some length, and the first days of every gap."""
    before, within = np.zeros((2, len(seen)), bool)
    for start, stop in spans(seen < 0.5):
        if 0 < start <= last:
            before[start - 1 : start + 1] = stop - start >= _FAILING_DAYS
            within[start : min(stop, start + _FAILING_DAYS)] = True
    return before, within
