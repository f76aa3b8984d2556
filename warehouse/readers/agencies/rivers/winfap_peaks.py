"""WINFAP files of annual maxima (.AM) and of peaks over a threshold (.PT)."""

from itertools import groupby
from typing import Any

import pandas as pd

from warehouse.readers.agencies.common.cells import FETCH_AGAIN, Row, dates, numbers, refuse, table
from warehouse.readers.agencies.common.series import series
from warehouse.readers.agencies.rivers import winfap_sections as winfap
from warehouse.readers.contents import Contents, Flag, Resolution
from warehouse.readers.sheets.source import Source
from warehouse.variables import PEAK

_Span = tuple[pd.Timestamp, pd.Timestamp]

_DATES = ("%d %b %Y", "%Y-%m-%d %H:%M:%SZ", "%Y-%m-%d")
_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"
# A year counts towards a partial series if no more than a month of it is lost.
_FEWEST_DAYS = 335


def recognises(source: Source) -> bool:
    return winfap.has_section(source, "AM ", "POT ")


def read(source: Source) -> Contents:
    found = winfap.sections(source)
    station = winfap.station_number(source, found)
    annual = any(name.startswith("AM ") for name in found)
    rows = winfap.section(source, found, "AM VALUES" if annual else "POT VALUES")
    cells = table(source, rows, ["date", "flow", "stage"], least=2)
    time = dates(source, cells.date, *_DATES)
    rejected = (_in_rejected_years if annual else _in_rejected_spans)(source, found, time)
    values = series(
        source,
        numbers(source, cells.flow, [-9999, -9.999]),
        PEAK,
        "m3/s",
        codes=rejected.map({True: "rejected", False: ""}).astype("str"),
        meanings={"rejected": Flag.REJECTED},
        station_id=station,
        time=time.dt.normalize(),
        resolution=(Resolution.ANNUAL if annual else Resolution.PARTIAL).value,
    )
    if annual:
        return Contents("WINFAP annual maxima", values)
    thresholds = _thresholds(source, found, station)
    return Contents("WINFAP peaks over a threshold", values, thresholds=thresholds)


def _in_rejected_years(source: Source, found: winfap.Sections, time: pd.Series) -> pd.Series:
    details = winfap.entries(found.get("AM DETAILS", []))
    month = details.get("YEAR TYPE", ["Oct"])[-1][:3].upper()
    if month not in _MONTHS.split():
        raise source.fault(None, "[AM Details] names no month to start the year", FETCH_AGAIN)
    years = _water_years(time, _MONTHS.split().index(month) + 1)
    ranges = table(source, found.get("AM REJECTED", []), ["first", "last"], least=1)
    first = numbers(source, ranges["first"])
    last = numbers(source, ranges["last"]).fillna(first)
    refuse(source, ranges["first"], ~(first <= last), "does not begin a range of years")
    return years.map(lambda year: ((first <= year) & (year <= last)).any()).astype(bool)


def _water_years(time: pd.Series, first_month: int) -> pd.Series:
    """Named after the year they start in, which they do at 09:00.

    A peak on the first day is therefore the old year's if it came earlier than that or, where no
    time is given, if the new year has another and the old one none.
    """
    years = time.dt.year - (time.dt.month < first_month)
    first_day = (time.dt.month == first_month) & (time.dt.day == 1)
    spare = years.duplicated(keep=False) & ~(years - 1).isin(years)
    early = spare if (time == time.dt.normalize()).all() else time.dt.hour < 9
    return years - (first_day & early)


def _in_rejected_spans(source: Source, found: winfap.Sections, time: pd.Series) -> pd.Series:
    return _within(time, _spans(source, found.get("POT REJECTED", [])))


def _spans(source: Source, rows: list[Row]) -> list[_Span]:
    cells = table(source, rows, ["first", "last"])
    first, last = (dates(source, cells[end], *_DATES).dt.normalize() for end in cells)
    return list(zip(first, last, strict=True))


def _within(time: pd.Series, spans: list[_Span]) -> pd.Series:
    days, inside = time.dt.normalize(), pd.Series(False, index=time.index)
    for first, last in spans:
        inside |= days.between(first, last)
    return inside


def _thresholds(source: Source, found: winfap.Sections, station: str) -> list[dict[str, Any]]:
    """One for each run of calendar years that the record covers."""
    details = {row[0].upper(): [(number, row[1:])] for number, row in found.get("POT DETAILS", [])}
    if not {"RECORD PERIOD", "THRESHOLD"} <= details.keys():
        return []
    [period] = _spans(source, details["RECORD PERIOD"])
    cells = table(source, details["THRESHOLD"], ["threshold"])
    [threshold] = numbers(source, cells.threshold, [-9999, -9.999])
    if pd.isna(threshold):
        return []
    days = pd.Series(pd.date_range(*period))
    lost = _spans(source, found.get("POT GAPS", []) + found.get("POT REJECTED", []))
    counts = days[~_within(days, lost)].dt.year.value_counts()
    years = sorted(counts.index[counts >= _FEWEST_DAYS].tolist())
    runs = [list(run) for _, run in groupby(years, key=lambda year: year - years.index(year))]
    return [
        {"station_id": station, "from_year": run[0], "to_year": run[-1], "threshold_m3s": threshold}
        for run in runs
    ]
