"""The user's own tables of records and peaks: a column a variable, a column a station, or long."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from warehouse import variables
from warehouse.errors import InputError
from warehouse.hydrology.base import Bools
from warehouse.readers import columns, dates, peaks
from warehouse.readers.columns import Layout, Measure
from warehouse.readers.contents import Contents, Resolution, joined, merged, readings
from warehouse.readers.headings import quantity, readings_of
from warehouse.readers.opening import guarded, sheets_of
from warehouse.readers.sheet import Sheet
from warehouse.readers.source import Source
from warehouse.readers.timing import date_column, timing_of
from warehouse.readers.values import measured

_HOURS = {"d": 24, "h": 1}
_UNIT_BRACKETS = "()[] -–"
_UNNAMED_TAB = re.compile(
    r"(sheet|tabelle|feuil|hoja|list|arkusz|blad|data|daten)?[\W\d]{0,3}|(1[89]|20)\d\d(\W+\d+)?",
    re.I,
)


def recognises(source: Source) -> bool:
    """Whether it has a header with a date and something more that is known."""
    with suppress(InputError), guarded(source):
        score = partial(columns.score, settings=source.settings)
        return any(score(sheet.header) > 1 for sheet in sheets_of(source, score))
    return False


def read(source: Source) -> Contents:
    """A workbook's tabs without a date column, such as notes, are passed over."""
    score = partial(columns.score, settings=source.settings)
    sheets = sheets_of(source, score)
    tables = [sheet for sheet in sheets if score(sheet.header) and len(sheet.cells)] or sheets[:1]
    whole = merged([_read_sheet(sheet, _station_name(sheet, len(tables))) for sheet in tables])
    passed = {sheet.tab for sheet in sheets} - {sheet.tab for sheet in tables}
    return replace(
        whole,
        notes=whole.notes + [f"tab '{tab}' is passed over" for tab in sorted(map(str, passed))],
    )


def _station_name(sheet: Sheet, tables: int) -> str:
    """The file's name; among several tabs the tab's, unless that is a year or a variable."""
    name = sheet.source.stem
    if tables > 1 and sheet.tab:
        is_variable = any(
            quantity(heading.name) for heading in readings_of(sheet.tab) if len(heading.name) > 2
        )
        name = name if is_variable or _UNNAMED_TAB.fullmatch(sheet.tab) else sheet.tab
    return re.sub(r"^USGS[-_ ]?(?=\d{8,}$)", "", name)  # as in the USGS's own files


def _read_sheet(sheet: Sheet, station_name: str) -> Contents:
    sheet, units = _without_unit_row(sheet)
    dated = date_column(sheet, columns.roles_of(sheet))
    layout = columns.layout_of(sheet, units)
    lines = len(sheet.cells)
    sheet = sheet.body(lambda row: not dates.looks_like_one(row[dated]))
    if sheet.cells.empty:
        raise sheet.header_fault("no row under the header has a date", "Fill it or delete it.")
    notes = [f"the header is on line {sheet.header_line}"] * (sheet.header_line > 1)
    notes += [f"the last {lines - len(sheet.cells)} row(s) are a footer"] * (
        lines > len(sheet.cells)
    )

    stations: Any = pd.Categorical.from_codes(np.zeros(len(sheet.cells), np.int8), [station_name])
    if (column := layout.roles.get("station_id")) is not None:
        sheet.refuse(sheet.is_empty(column), column, "is empty", "Fill it in.")
        stations = sheet.cells[column].array
    if "from_year" in layout.roles:
        return Contents(
            "table of thresholds", joined([]), {}, peaks.thresholds(sheet, layout, stations)
        )

    parts = []
    for name, rows, measures in _by_variable(sheet, layout):
        if not measures:
            notes.append(f"passed over: {name}")
            continue
        part = sheet.only(rows)
        found, said = _readings(part, replace(layout, measures=measures), stations[rows])
        parts += found
        notes += said
    if not parts:
        raise sheet.header_fault(
            "it holds no known variable", f"Known: {', '.join(variables.POSSIBLE)}."
        )
    used = {*layout.roles.values(), *layout.measures}
    if unused := [name for i, name in enumerate(sheet.header) if name and i not in used]:
        notes.append(f"passed over: {', '.join(unused)}")
    return Contents("table", joined(parts), notes=notes)


def _without_unit_row(sheet: Sheet) -> tuple[Sheet, list[str]]:
    row = [cell.strip(_UNIT_BRACKETS) for cell in sheet.row(0)] if len(sheet.cells) else []
    kinds = ("precipitation", "discharge", "temperature")
    has_unit = any(columns.measure_of(kind, cell) for cell in row for kind in kinds)
    if has_unit and not any(
        dates.looks_like_one(cell) and len(cell) > 3 and cell[:2].isdigit() for cell in row
    ):
        return sheet.only(np.arange(len(sheet.cells)) > 0), row
    return sheet, [""] * len(sheet.header)


def _by_variable(sheet: Sheet, layout: Layout) -> Iterator[tuple[str, Bools, dict[int, Measure]]]:
    """Names, rows and measures. A long table has a part for each variable and unit."""
    if "value" not in layout.roles:
        yield sheet.listed, np.ones(len(sheet.cells), dtype=bool), layout.measures
        return
    keys = sheet.cells[
        [layout.roles[role] for role in ("variable", "unit") if role in layout.roles]
    ]
    for line, name, *unit in keys.drop_duplicates().itertuples():
        measure = columns.named_measure(sheet, name, line, *unit)
        if measure:
            yield (
                name,
                (keys == [name, *unit]).all(axis=1).to_numpy(),
                {layout.roles["value"]: measure},
            )
        else:
            yield name, np.empty(0, dtype=bool), {}


def _readings(sheet: Sheet, layout: Layout, stations: Any) -> tuple[list[pd.DataFrame], list[str]]:
    of_peaks = sheet.source.name.startswith("peaks/") or any(
        measure.variable == variables.PEAK for measure in layout.measures.values()
    )
    timing = timing_of(sheet, layout.roles, stations, of_peaks)
    steps = [Resolution.DAY.value, Resolution.HOUR.value]
    shared = {
        "station_id": stations,
        "time": timing.time,
        "date_precision": timing.precision,
        "resolution": pd.Categorical.from_codes(timing.is_hourly.astype(np.int8), steps),
    }
    if (column := layout.roles.get("agency_flag")) is not None:
        shared["agency_flag"] = sheet.cells[column].mask(sheet.is_empty(column)).array
    if of_peaks:
        layout = replace(layout, measures=peaks.as_peaks(sheet, layout.measures))
        shared["resolution"] = peaks.kinds(sheet, layout)
    notes = [_explained(sheet, column, m) for column, m in layout.measures.items()][
        :12
    ] + timing.notes
    if of_peaks and not layout.by_station:
        return [
            readings(**shared, variable=variables.PEAK, **peaks.with_bounds(sheet, layout))
        ], notes

    parts = []
    for column, measure in layout.measures.items():
        if measure.variable in variables.POSSIBLE:
            value, flag = measured(sheet, column, measure)
            if measure.per:
                value = value * (np.where(timing.is_hourly, 1, 24) / _HOURS[measure.per])
            own = {"station_id": _station_of(sheet.header[column])} if layout.by_station else {}
            parts.append(
                readings(**shared | own, variable=measure.variable, value=value, flag=flag)
            )
    return parts, notes


def _station_of(heading: str) -> str:
    return re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", heading) or heading


def _explained(sheet: Sheet, column: int, measure: Measure) -> str:
    return f"'{sheet.header[column]}' is {measure.variable}, given in {measure.spelling}"
