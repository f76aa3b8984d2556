"""Exports from Aquarius: Time-Series' own, and the data sets and bulk exports of its WebPortal."""

import re
from dataclasses import replace

from warehouse.readers.agencies.common.layouts import Table, bracketed
from warehouse.readers.agencies.common.stamps import UTC, Stamped, Stamps, utc_offset, written
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.agencies.loggers.own_names import GRADES, variable_named

_START, _IN_UTC = "Start of Interval", "ISO 8601 UTC"
_VALUE = re.compile(r"(Value|Average|Mean|Total|Sum|Max\w*|Min\w*)\b(?: \((.*)\))?( \d+)?")
_STAMPED: dict[str, Stamped] = {"Preceding": "end", "Succeeding": "start"}


def _times(table: Table) -> Stamps:
    heading = table.heading(f"{_START}|Timestamp|{_IN_UTC}")
    offset = UTC if heading == _IN_UTC else utc_offset(bracketed(heading))
    return written(table.source, table[heading], offset)


def _prepared(table: Table) -> Table:
    words = (table[name] for name in ("Approval Level", "Grade|Grade Code", "Qualifiers"))
    return table.plus(codes=next(words).str.cat(list(words), ",").str.strip(","))


def _column(table: Table, heading: str, series: str) -> Column:
    """`series` reads Parameter.Label@Location."""
    parameter, _, label = series.partition("@")[0].partition(".")
    parameter = table.entry("Value parameter") or parameter
    kind = table.entry("Interpolation type").partition(" ")[0]
    return Column(
        heading,
        variable_named(parameter, f"{label}, {heading.partition('(')[0]}"),
        table.entry("Value units") or bracketed(re.sub(r" \d+$", "", heading)),
        codes="codes",
        stamped="start" if table.heading(_START) else _STAMPED.get(kind, ""),
        alias=parameter,
    )


def _single(table: Table) -> list[Column]:
    title = table.preamble[0][0].partition("Export - ")[2] if table.preamble else ""
    series = table.entry("Time-series identifier") or title
    return [_column(table, name, series) for name in table.cells if _VALUE.fullmatch(name)]


def _bulk(table: Table) -> list[Column]:
    """Above a column stand its location's id and name and its series."""
    columns = []
    for at, name in enumerate(table.cells):
        above = [row[at] for row in table.preamble[1:] if row[at : at + 1] not in ([], [""])]
        if _VALUE.fullmatch(name) and above:
            columns.append(replace(_column(table, name, above[-1]), station=above[0], codes=""))
    return columns


_EXPORT = TableFormat(
    name="Aquarius",
    says=r"# ?Time-series identifier:|#Data Set Export - ",
    needs=[rf"(Timestamp|{_START}) \(.*\)|{_IN_UTC}", _VALUE.pattern],
    least=2,
    has_remarks=True,
    prepare=_prepared,
    times=_times,
    columns=_single,
    facts={"name": "Location"},
    missing=["NaN"],
    meanings=GRADES,
    rivals="ask",
)
FORMATS = [_EXPORT, replace(_EXPORT, says="#Bulk Export - ", columns=_bulk)]
