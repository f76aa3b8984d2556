"""The user's own tables of records and peaks: a column a variable, a column a station, or long."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from warehouse import variables
from warehouse.errors import InputError
from warehouse.readers import headings
from warehouse.readers.contents import Contents, Resolution, joined, merged, readings
from warehouse.readers.notation import dates
from warehouse.readers.series import peak_tables, variable_columns
from warehouse.readers.series.flagged_values import measured, with_verdicts
from warehouse.readers.series.key_columns import roles_of, score
from warehouse.readers.series.layouts import Layout, parts_of
from warehouse.readers.series.time_steps import Timing, date_column, timing_of
from warehouse.readers.sheets.opening import guarded, sheets_of
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.sheets.source import Source

_HOURS = {"d": 24, "h": 1}
_MOST_EXPLAINED = 12
_UNIT_BRACKETS = "()[] -–"
_UNNAMED_TAB = re.compile(
    r"(sheet|tabelle|feuil|hoja|list|arkusz|blad|data|daten)?[\W\d]{0,3}|(1[89]|20)\d\d(\W+\d+)?",
    re.I,
)


def recognises(source: Source) -> bool:
    """Whether it has a header with a date and something more that is known."""
    with suppress(InputError), guarded(source):
        merit = partial(score, settings=source.settings)
        return any(merit(sheet.header) > 2 for sheet in sheets_of(source, merit))
    return False


def read(source: Source) -> Contents:
    """A workbook's tabs without dates and numbers, such as notes or a log, are passed over."""
    merit = partial(score, settings=source.settings)
    sheets = sheets_of(source, merit)
    dated = [sheet for sheet in sheets if merit(sheet.header) and len(sheet.cells)]
    tables = [s for s in dated if merit(s.header) > 2 or _has_numbers(s)] or dated or sheets[:1]
    # A log among the tabs still shows that they are named for what they hold.
    whole = merged([_read_sheet(sheet, _station_name(sheet, len(dated))) for sheet in tables])
    passed = sorted({str(sheet.tab) for sheet in sheets} - {str(sheet.tab) for sheet in tables})
    return replace(whole, notes=whole.notes + [f"tab '{tab}' is passed over" for tab in passed])


def _has_numbers(sheet: Sheet) -> bool:
    return any(sheet.texts(c).str.fullmatch(r"-?\d+([.,]\d+)?").any() for c in sheet.cells.columns)


def _station_name(sheet: Sheet, tables: int) -> str:
    """The file's name; among several tabs the tab's, unless that is a year or a variable."""
    name = sheet.source.stem
    if tables > 1 and sheet.tab and not _UNNAMED_TAB.fullmatch(sheet.tab):
        words = (heading.name for heading in headings.readings_of(sheet.tab))
        name = name if any(len(w) > 2 and headings.quantity(w) for w in words) else sheet.tab
    return re.sub(r"^USGS[-_ ]?(?=\d{8,}$)", "", name)  # as in the USGS's own files


def _read_sheet(whole: Sheet, station_name: str) -> Contents:
    whole, units = _without_unit_row(whole)
    sheet = _dated_rows(whole, date_column(whole, roles_of(whole)))
    roles = roles_of(sheet)
    stations = _stations(sheet, roles, station_name)
    parts: list[pd.DataFrame] = []
    notes, used = _what_surrounds(whole, sheet), set(roles.values())
    for part in parts_of(sheet, roles, units):
        if isinstance(part, str):
            notes.append(f"passed over: {part}")
            continue
        rows, layout = part
        if "from_year" in roles:
            spans = peak_tables.thresholds(sheet, layout, stations)
            return Contents("table of thresholds", joined([]), thresholds=spans)
        if layout.measures:
            layout = peak_tables.sorted_out(sheet, layout)
            found, said = _readings(sheet.only(rows), layout, stations[rows])
            parts, notes, used = parts + found, notes + said, used | layout.measures.keys()
    if not parts:
        known = ", ".join(variables.POSSIBLE)
        raise sheet.header_fault("it holds no known variable", f"Known: {known}.")
    if unused := [name for i, name in enumerate(sheet.header) if name and i not in used]:
        notes.append(f"passed over: {', '.join(unused)}")
    return Contents("table", joined(parts), notes=notes)


def _without_unit_row(sheet: Sheet) -> tuple[Sheet, list[str]]:
    row = [cell.strip(_UNIT_BRACKETS) for cell in sheet.row(0)] if len(sheet.cells) else []
    has_date = any(len(c) > 3 and c[:2].isdigit() and dates.looks_like_one(c) for c in row)
    if not has_date and any(map(variable_columns.is_unit, row)):
        return sheet.only(np.arange(len(sheet.cells)) > 0), row
    return sheet, [""] * len(sheet.header)


def _dated_rows(sheet: Sheet, dated: int) -> Sheet:
    """Without the footer, and without totals between the months or years."""
    is_summary = sheet.texts(dated).str.match(headings.SUMMARY.pattern)
    sheet = sheet.only(~sheet.spread(dated, is_summary))
    sheet = sheet.body(lambda row: not dates.looks_like_one(row[dated]))
    if sheet.cells.empty:
        raise sheet.header_fault("no row under the header has a date", "Fill it or delete it.")
    return sheet


def _what_surrounds(whole: Sheet, body: Sheet) -> list[str]:
    notes = [f"the header is on line {body.header_line}"] if body.header_line > 1 else []
    if dropped := len(whole.cells) - len(body.cells):
        notes.append(f"{dropped} row(s) without a date are taken for totals or a footer")
    return notes


def _stations(sheet: Sheet, roles: dict[str, int], name: str) -> Any:
    """One label a row."""
    if (column := roles.get("station_id")) is None:
        return pd.Categorical.from_codes(np.zeros(len(sheet.cells), np.int8), [name])
    sheet.refuse(sheet.is_empty(column), column, "is empty", "Fill it in.")
    return sheet.cells[column].array


def _readings(sheet: Sheet, layout: Layout, stations: Any) -> tuple[list[pd.DataFrame], list[str]]:
    of_peaks = peak_tables.are_all(layout)
    timing = timing_of(sheet, layout.roles, stations, of_peaks)
    if of_peaks:
        peak_tables.refuse_daily(sheet, stations, timing.time)
    steps = [Resolution.DAY.value, Resolution.HOUR.value]
    shared = {
        "station_id": stations,
        "time": timing.time,
        "date_precision": timing.precision,
        "resolution": peak_tables.kinds(sheet, layout)
        if of_peaks
        else pd.Categorical.from_codes(timing.is_hourly.astype(np.int8), steps),
    }
    if (column := layout.roles.get("agency_flag")) is not None:
        shared["agency_flag"] = sheet.cells[column].mask(sheet.is_empty(column)).array
    if of_peaks and not layout.by_station:
        columns = [{"variable": variables.PEAK} | peak_tables.with_bounds(sheet, layout)]
    else:
        columns = [_values(sheet, layout, column, timing, stations) for column in layout.measures]
    explained = [
        f"'{sheet.header[column]}' is {measure.variable}, given in {measure.spelling}"
        for column, measure in layout.measures.items()
    ]
    return [readings(**shared | own) for own in columns], explained[:_MOST_EXPLAINED] + timing.notes


def _values(
    sheet: Sheet, layout: Layout, column: int, timing: Timing, stations: Any
) -> dict[str, Any]:
    """One column's own part of `readings`."""
    measure, heading = layout.measures[column], sheet.header[column]
    value, flag = measured(sheet, column, measure)
    if measure.per:
        value = value * (timing.hours(stations) / _HOURS[measure.per])
    if (marks := layout.roles.get("agency_flag")) is not None and len(layout.measures) == 1:
        flag = with_verdicts(sheet, marks, flag)
    own = {"variable": measure.variable, "value": value, "flag": flag}
    if layout.by_station:
        own["station_id"] = re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", heading) or heading
    return own
