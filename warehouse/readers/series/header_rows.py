"""Bringing a header to one row with one heading a column, however it was written."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from warehouse.readers import headings
from warehouse.readers.notation import stamps
from warehouse.readers.series import variable_columns
from warehouse.readers.series.key_columns import role_of
from warehouse.readers.series.measures import Fit, described, is_statistic, is_unit
from warehouse.readers.sheets.sheet import Sheet, is_data

_UNIT_BRACKETS = "()[] -–"


def tidied(sheet: Sheet) -> tuple[Sheet, list[str]]:
    """The sheet, and the unit that a row of units gives each column."""
    if is_data(sheet.header) or sheet.cells.empty:
        sheet = _by_position(sheet) if is_data(sheet.header) else sheet
        return sheet, [""] * len(sheet.header)
    sheet = _under_groups(_with_second_row(_widened(sheet)))
    row = [cell.strip(_UNIT_BRACKETS) for cell in sheet.row(0)] if len(sheet.cells) else []
    if not _has_date(row) and any(map(is_unit, row)):
        return _without_first_row(sheet), row
    above = [cell.strip(_UNIT_BRACKETS) for cell in _row_above(sheet)]
    is_of_units = sum(map(is_unit, above)) > len(list(filter(None, above[1:]))) / 2
    return sheet, above if is_of_units and any(above[1:]) else [""] * len(sheet.header)


def _has_date(row: list[str]) -> bool:
    return any(len(c) > 3 and c[:2].isdigit() and stamps.looks_like_one(c) for c in row)


def _without_first_row(sheet: Sheet) -> Sheet:
    return sheet.only(np.arange(len(sheet.cells)) > 0)


def _row_above(sheet: Sheet) -> list[str]:
    """As wide as the header. A row that is wider is no row of headings."""
    row = list(sheet.above[-1]) if sheet.above else []
    row = row if not any(row[len(sheet.header) :]) else []
    return (row + [""] * len(sheet.header))[: len(sheet.header)]


def _by_position(sheet: Sheet) -> Sheet:
    """Without a header, the columns are named 1, 2 and so on."""
    rows, above = [sheet.header], list(sheet.above)
    while above and (is_data(above[-1]) or not any(above[-1])):
        rows.insert(0, list(above.pop()))
    lines = range(len(above) + 1, sheet.header_line + 1)
    top = pd.DataFrame(rows, lines).reindex(columns=sheet.cells.columns).fillna("").astype("str")
    cells = pd.concat([top[(top != "").any(axis=1)], sheet.cells.astype("str")])
    sheet = replace(
        sheet,
        header=[str(place + 1) for place in cells.columns],
        header_line=int(cells.index[0]),
        titles=[cell for row in above for cell in row if cell],
        above=above,
        cells=cells.astype("category"),
    )
    if not sheet.source.settings.columns.keys() & set(sheet.header):
        cause = "it has no header, so the settings must name its columns by position"
        raise sheet.source.choice(sheet.header_line, cause, *_namings(sheet))
    return sheet


def _namings(sheet: Sheet) -> list[str]:
    """The date's columns as their values show them, and then each usual variable."""
    first = [pd.to_numeric(sheet.texts(c), errors="coerce") for c in sheet.cells.columns[:3]]
    is_year = [bool(((n > 1000) & (n <= stamps.LAST_YEAR)).all()) for n in first]
    if len(sheet.header) > 3 and is_year[0]:
        dated = [["year", "month", "day"]]
    elif len(sheet.header) > 3 and is_year[2]:
        dated = [["day", "month", "year"], ["month", "day", "year"]]
    else:
        has_clock = len(sheet.header) > 2 and sheet.texts(1).str.contains(":").all()
        dated = [["date", "time"] if has_clock else ["date"]]
    meanings = (
        [*roles, name] for roles in dated for name in variable_columns.usual_variables(sheet)
    )
    pairs = (", ".join(f'{n} = "{name}"' for n, name in enumerate(row, 1)) for row in meanings)
    return [f"columns = {{ {listed} }}" for listed in pairs]


def _widened(sheet: Sheet) -> Sheet:
    """R gives its row names no heading. Between spaces, a time of day is a field of its own."""
    header, columns = list(sheet.header), sheet.cells.columns
    if len(columns) <= len(header) or sheet.is_empty(columns[-1]).mean() > 0.5:
        return sheet
    is_dated = [sheet.texts(c).str.contains(stamps.DATED).any() for c in columns]
    has_role = any(role_of(heading, sheet.source.settings) for heading in header)
    is_counted = sheet.texts(0).str.isdigit().all() and sheet.texts(0).str.len().min() < 4
    if len(sheet.texts(0)) == len(sheet.cells) and (is_counted or (is_dated[0] and not has_role)):
        header.insert(0, "")
    for column in columns[1:]:
        is_clock = is_dated[column - 1] and sheet.texts(column).str.match(r"\d\d?:\d\d").all()
        if is_clock and len(header) < len(columns):
            header.insert(column, "time")
    return replace(sheet, header=header) if len(header) == len(columns) else sheet


def _with_second_row(sheet: Sheet) -> Sheet:
    """A row under the header that holds further headings becomes the header."""
    row = sheet.row(0)[: len(sheet.header)]
    settings = sheet.source.settings
    lower = [cell for cell in row if cell and not is_unit(cell.strip(_UNIT_BRACKETS))]
    are_words = all(re.search(r"[^\W\d]", cell) for cell in lower) and not _has_date(row)
    is_known = (is_statistic(c) or role_of(c, settings) or described(c) for c in lower)
    are_stations = not row[0] and all(row[1:]) and not all(sheet.header[1:])
    if not (are_words and (any(is_known) or are_stations)) or any(map(is_unit, row)):
        return sheet
    pairs = list(zip(sheet.header, row, strict=True))
    keeps = [
        not below or (role_of(own, settings) and not role_of(below, settings))
        for own, below in pairs
    ]
    return replace(
        _without_first_row(sheet),
        header=[own if kept else below for (own, below), kept in zip(pairs, keeps, strict=True)],
        above=[*sheet.above, ["" if role_of(own, settings) else own for own in sheet.header]],
        titles=[*sheet.titles, *(own for own in sheet.header if described(own))],
    )


def _under_groups(sheet: Sheet) -> Sheet:
    """A heading above holds for the columns to its right, up to the next, as in a merged cell."""
    settings, header, upper = sheet.source.settings, list(sheet.header), _row_above(sheet)
    groups = list(pd.Series(upper, dtype="str").replace("", None).ffill().fillna(""))
    free = [c for c, h in enumerate(header) if role_of(h, settings) in (None, "value", "minute")]
    named = {c: said for c in free if (said := described(groups[c])) and said.fit < Fit.LOOSE}
    # Over the date, it is a title.
    is_grouped = not upper[0] or any(upper[1:])
    are_several = len({said.quantity for said in named.values()}) > 1
    has_repeats = any(described(header[c]) and header.count(header[c]) > 1 for c in free)
    owners = {}
    for column in free:
        own, group = header[column], groups[column]
        if not is_grouped or not group or headings.meaning(settings.columns, own):
            continue
        if not own:
            header[column] = upper[column]
        elif is_unit(own.strip(_UNIT_BRACKETS)):
            header[column] = f"{group} ({own.strip(_UNIT_BRACKETS)})"
        elif column in named and is_statistic(own):
            header[column] = f"{own} {group}"
        elif column in named and are_several and not described(own):
            header[column], owners[column] = group, own
        elif not named and has_repeats and described(own):
            owners[column] = group
    if owners:
        owners = dict.fromkeys(free, sheet.source.stem) | owners
    return replace(sheet, header=header, owners=owners)
