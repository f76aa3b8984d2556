"""Finding the line on which a file gives a date. The readers keep no line for each value."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

from warehouse.errors import InputError
from warehouse.readers.file_settings import FileSettings
from warehouse.readers.sheets import workbooks
from warehouse.readers.sheets.opening import guarded, sheets_of, sources_of
from warehouse.readers.sheets.source import Source

Line = tuple[int, str]

_APART = r"[^\w\n]+"


def lines_of(
    path: Path, name: str, settings: FileSettings, wanted: Sequence[tuple[str, date]]
) -> list[int]:
    """The lines of these stations' days, as far as they can be found."""
    with suppress(InputError, OverflowError):
        offset = timedelta(settings.day_offset)
        written = [(station_id, day - offset) for station_id, day in wanted]
        years = re.compile("|".join({f"{day.year % 100:02}" for _, day in written}))
        lines = [
            line
            for source in sources_of(path, name, settings)
            for line in _lines(source)
            if years.search(line[1]) and not line[1].startswith("#")
        ]
        return sorted({line for pair in written if (line := _find(lines, *pair))})
    return []


def _lines(source: Source) -> Iterator[Line]:
    with guarded(source):
        if not source.data.startswith((*workbooks.WORKBOOK_MARKS, workbooks.PARQUET_MARK)):
            yield from enumerate(source.text.split("\n"), 1)
            return
        for sheet in sheets_of(source, lambda row: 0):
            for line, *cells in sheet.cells.itertuples():
                yield line, "\t".join(cells)


def _find(lines: list[Line], station_id: str, day: date) -> int | None:
    """By the fullest spelling that any line has. Where stations are stacked, the id decides."""
    for spelling in _spellings(day):
        pattern = re.compile(rf"(?<!\d)(?:{spelling})")
        if found := [line for line in lines if pattern.search(line[1])]:
            own = re.compile(rf"(?<![\w.]){re.escape(station_id)}(?![\w.])")
            return next((number for number, text in found if own.search(text)), found[0][0])
    return None


def _spellings(when: date) -> Iterator[str]:
    month, day = f"0?{when.month}", f"0?{when.day}"
    for year in (f"0*{when.year}", f"{when.year % 100:02}"):
        yield rf"{year}{when:%m%d}"
        yield rf"{year}(?P<mark>\W){month}(?P=mark){day}(?!\d)"
        for parts in ((day, month, year), (month, day, year), (day, r"[^\W\d]{3,}", year)):
            yield rf"{_APART.join(parts)}(?!\d)"
        yield rf"{year}{_APART}{month}{_APART}{day}(?!\d)"
    # A row that holds a month or a year, and a day as a spreadsheet counts it.
    yield rf"{when.year}{_APART}{month}(?![\d.])"
    yield rf"(?<![\d.]){(when - date(1899, 12, 30)).days}(?!\d)"
    yield rf"(?<![\d.]){when.year}(?![\d.])"
