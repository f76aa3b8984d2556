"""USGS annual peak discharges in RDB, into whose columns and codes its other formats are put."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from warehouse.readers import headings
from warehouse.readers.agencies.common.cells import calendar_dates, numbers, refuse
from warehouse.readers.agencies.common.headers import Header
from warehouse.readers.agencies.common.series import converted, gathered, series
from warehouse.readers.agencies.usgs import usgs_rdb
from warehouse.readers.contents import Contents, Flag, Resolution
from warehouse.readers.sheets.source import Source
from warehouse.variables import LEVEL, PEAK

FORMAT = "USGS peaks"
# A value has one flag, so these are also looked up among a peak's codes.
DAILY_MEAN, REGULATED = ["1"], ["6", "C"]
_LESS_THAN, _HISTORIC, _MORE_THAN = "4", "7", "8"
# Of a stage: backwater, another site or datum, and below the gauge. Then a change of datum.
_INCOMPARABLE, _NEW_DATUM = "[134]", "6"
_COLUMNS = ("site_no", "peak_dt", "peak_va", "peak_cd", "gage_ht", "gage_ht_cd", "year_last_pk")
_KINDS = {False: Resolution.ANNUAL.value, True: Resolution.HISTORICAL.value}
_MEANINGS = {
    **dict.fromkeys(DAILY_MEAN, Flag.SUSPECT),
    **dict.fromkeys(REGULATED, Flag.REGULATED),
    "2": Flag.ESTIMATED,
    "3": Flag.REJECTED,  # a dam failure
    _LESS_THAN: Flag.BOUNDED,
    _MORE_THAN: Flag.BOUNDED,
    "A": Flag.SUSPECT,  # the year is uncertain
    "O": Flag.REJECTED,  # measured by chance, outside the systematic record
}


def recognises(source: Source) -> bool:
    return usgs_rdb.has_column(source, "peak_dt")


def read(source: Source) -> Contents:
    tables = usgs_rdb.tables(source, "peak_dt", "peak_va", "peak_cd")
    return contents(source, FORMAT, tables, usgs_rdb.site_names(source))


def contents(
    source: Source, name: str, tables: list[pd.DataFrame], headers: dict[str, Header]
) -> Contents:
    """The format's `name` must hold FORMAT, by which the design floods know these codes."""
    sites = [
        own.reindex(columns=[*_COLUMNS], fill_value="")
        for cells in tables
        for _, own in cells.groupby("site_no", sort=False)
    ]
    values = gathered(source, [part for cells in sites for part in _peaks(source, cells)], "peaks")
    spans = [span for cells in sites for span in _highest_since(source, cells)]
    return Contents(name, values, headers, spans)


def _peaks(source: Source, cells: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The discharges, and then the stages of the peaks that have none."""
    # Unknown parts of a date are zeros or, in older files, left off.
    parts = cells.peak_dt.str.extract(r"^(\d{4})(?:-(\d\d))?(?:-(\d\d))?$")
    refuse(source, cells.peak_dt, parts[0].isna(), "is not a date")
    year, month, day = (parts[column].fillna("00") for column in parts)
    no_month = month == "00"
    no_day = no_month | (day == "00")
    precision = pd.Series(index=cells.index, dtype="str")
    precision[no_day | _has(cells.peak_cd, "Bd")] = "month"
    precision[no_month | _has(cells.peak_cd, "Bm")] = "year"
    shared: dict[str, Any] = {
        "codes": cells.peak_cd,
        "meanings": _MEANINGS,
        "station_id": cells.site_no,
        "time": calendar_dates(source, year, month.mask(no_month, "01"), day.mask(no_day, "01")),
        "date_precision": precision,
        "resolution": _has(cells.peak_cd, _HISTORIC).map(_KINDS),
    }
    flows, stages = _m3s(source, cells), numbers(source, cells.gage_ht)
    is_less, is_more = _has(cells.peak_cd, _LESS_THAN), _has(cells.peak_cd, _MORE_THAN)
    limits = {"lower_m3s": flows.where(is_more), "upper_m3s": flows.where(is_less)}
    yield series(source, numbers(source, cells.peak_va), PEAK, _unit(source), **shared, **limits)
    if (alone := stages.where(flows.isna())).notna().any():
        comparable = stages.mask(_has(cells.gage_ht_cd, _INCOMPARABLE))
        datum = _has(cells.gage_ht_cd, _NEW_DATUM).cumsum()
        limits = _between(flows.mask(is_less | is_more), comparable, datum)
        yield series(source, alone, LEVEL, "ft", **shared, **limits)


def _between(flows: pd.Series, stages: pd.Series, datum: pd.Series) -> dict[str, Any]:
    """The largest flood of a lower stage, and the smallest of a higher one."""
    rise = stages.to_numpy()[:, np.newaxis] - stages.to_numpy()
    known = np.where(datum.to_numpy()[:, np.newaxis] == datum.to_numpy(), flows, np.nan)
    lower = np.fmax.reduce(np.where(rise > 0, known, np.nan), axis=1)
    upper = np.fmin.reduce(np.where(rise < 0, known, np.nan), axis=1)
    # A rating that has shifted can put the two in the wrong order.
    lower, upper = np.where(lower > upper, (upper, lower), (lower, upper))
    return {"lower_m3s": lower, "upper_m3s": upper}


def _highest_since(source: Source, cells: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """The years without a gauged peak that a flood's "highest since" speaks for.

    A historic flood also speaks for those up to the next peak, since a larger one would be listed.
    """
    years = cells.peak_dt.str[:4].astype(int) + (cells.peak_dt.str[5:7] >= "10")
    is_historic, flows = _has(cells.peak_cd, _HISTORIC), _m3s(source, cells)
    since = numbers(source, cells.year_last_pk).where(flows > 0).mask(_has(cells.peak_cd, "[38]"))
    limits: dict[int, float] = {}
    for row in flows[since.notna()].sort_values(ascending=False).index:
        later = years[years > years[row]]
        end = later.min() if is_historic[row] and len(later) else years[row] + 1
        limits |= dict.fromkeys(range(max(int(since[row]), 0) + 1, end), flows[row])
    ungauged = sorted(limits.keys() - set(years[~is_historic]))
    for (_, limit), run in groupby(enumerate(ungauged), lambda y: (y[1] - y[0], limits[y[1]])):
        own = [year for _, year in run]
        span = {"from_year": own[0], "to_year": own[-1], "threshold_m3s": limit}
        yield span | {"station_id": cells.site_no.iloc[0]}


def _m3s(source: Source, cells: pd.DataFrame) -> pd.Series:
    return converted(source, numbers(source, cells.peak_va), PEAK, _unit(source))


def _unit(source: Source) -> str:
    return headings.chosen(source.settings.units, "peak_va") or "ft3/s"


def _has(codes: pd.Series, code: str) -> pd.Series:
    return codes.str.contains(rf"\b{code}\b")
