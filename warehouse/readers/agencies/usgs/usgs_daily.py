"""USGS daily and instantaneous values: RDB, and the tables that dataretrieval makes of them.

Python's calls a column 00060_Mean, and R's X_00060_00003 or, once renamed, Flow.
"""

import re
from dataclasses import replace

from warehouse.readers.agencies.common.cells import refuse
from warehouse.readers.agencies.common.layouts import Table
from warehouse.readers.agencies.common.stamps import Stamps
from warehouse.readers.agencies.common.steps import HOUR
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.agencies.usgs import usgs_codes as usgs
from warehouse.readers.agencies.usgs import usgs_rdb
from warehouse.readers.contents import Contents
from warehouse.readers.series import variable_columns
from warehouse.readers.sheets.source import Source

_PARAMETER = "|".join(usgs.PARAMETERS)
_CODED = re.compile(rf"(?:.*[_X])?({_PARAMETER})(?:_(.+))?")
_RENAMED = {"Flow": ("00060", "00003"), "GH": ("00065", "00003"), "Precip": ("00045", "00006")}
_SIGN = (
    rf"(\w*[_X])?({_PARAMETER})_(.*_)?(cd|\d{{5}}|{'|'.join(usgs.STATISTICS)})|"
    rf"({'|'.join(_RENAMED)})(_Inst)?_cd"
)
_HOURS_BEHIND_UTC = {
    **{"UTC": 0, "GMT": 0, "AST": 4, "EDT": 4, "EST": 5, "CDT": 5, "CST": 6, "MDT": 6, "MST": 7},
    **{"PDT": 7, "PST": 8, "AKDT": 8, "AKST": 9, "HST": 10},
}


def _codes_of(table: Table, name: str) -> tuple[str, str] | None:
    """A column's parameter and statistic. One that a user derived, as 00060_cms, has none."""
    has_codes = f"{name}_cd" in table.cells
    if has_codes and (renamed := _RENAMED.get(name.removesuffix("_Inst"))):
        return renamed[0], "" if name.endswith("_Inst") else renamed[1]
    if name.endswith("_cd") or not (found := _CODED.fullmatch(name)):
        return None
    last = (found[2] or "").rpartition("_")[2]
    if last in usgs.STATISTICS or re.fullmatch(r"(\d{5})?", last):
        return found[1], usgs.STATISTICS.get(last, last)
    is_sensor = has_codes and not re.search("Median|Observation|Tidal", last)
    return (found[1], "") if is_sensor else None


def _coded(table: Table) -> list[Column]:
    return [
        Column(name, *quantity, codes=f"{name}_cd", closes_totals=True)
        for name in table.cells
        if (codes := _codes_of(table, name)) and (quantity := usgs.quantity(*codes))
    ]


def _columns(table: Table) -> list[Column]:
    """The USGS's, and the first for each other variable that a user has put beside them."""
    columns = _coded(table)
    held = {column.variable for column in columns}
    for name in table.cells:
        quantity, unit = variable_columns.named(name) or ("", None)
        measure = variable_columns.measure_of(quantity, unit) if unit else None
        if measure and measure.variable not in held:
            columns.append(Column(name, measure.variable, unit))
            held.add(measure.variable)
    return columns


def _prepared(table: Table) -> Table:
    """Without the line of widths, with the zeros that lead an id, and with a dry river's."""
    table = table.holding(table.cells[~table["datetime"].str.fullmatch(r"\d+d")])
    if "site_no" in table.cells:
        table = table.plus(site_no=usgs.site_numbers(table["site_no"]))
    flows = {
        column.name: usgs.with_dry_river(column.variable, table[column.name], table[column.codes])
        for column in _coded(table)
    }
    return table.plus(**flows)


def _times(table: Table) -> Stamps:
    statistics = {codes[1] for name in table.cells if (codes := _codes_of(table, name))}
    zones, offset = table["tz_cd"], None
    # R may name a zone such as America/Denver, whose summer time is then told from the times.
    if table.heading("tz_cd") and not zones.str.contains("/").any():
        hours = zones.astype("category").map(_HOURS_BEHIND_UTC).astype(float)
        refuse(table.source, zones, hours.isna(), "is not a known time zone", "Fetch it in UTC.")
        offset = -hours.astype(int) * HOUR
    is_daily = statistics.isdisjoint(usgs.INSTANT)
    return usgs.stamps(table.source, table["datetime|date"], is_daily, offset)


_SAVED = TableFormat(
    name="USGS table",
    needs=[f"(?-i:{_SIGN})", "datetime|date"],
    delimiters=",;",
    prepare=_prepared,
    times=_times,
    columns=_columns,
    station="site_no",
    wanted=usgs.WANTED,
    missing=usgs.MISSING,
    meanings=usgs.MEANINGS,
    rivals="all",
)
_RDB = replace(_SAVED, name="USGS RDB")
FORMATS = [_SAVED]


def recognises(source: Source) -> bool:
    return usgs_rdb.has_column(source, "datetime")


def read(source: Source) -> Contents:
    tables = (_prepared(Table(source, [], cells)) for cells in usgs_rdb.tables(source, "datetime"))
    channels = [channel for table in tables for channel in _RDB.channels(table)]
    return _RDB.contents(source, channels, usgs_rdb.site_names(source))
