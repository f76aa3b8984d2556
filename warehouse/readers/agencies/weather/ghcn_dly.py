"""GHCN-Daily station files: fixed width, one line a month and element."""

import re

import pandas as pd

from warehouse.readers.agencies.common.cells import (
    FETCH_AGAIN,
    Line,
    dates,
    numbered,
    numbers,
    table,
)
from warehouse.readers.agencies.common.series import series
from warehouse.readers.agencies.weather import ghcn_elements as ghcn
from warehouse.readers.contents import Contents
from warehouse.readers.sheets.source import Source
from warehouse.variables import RAIN

_START = re.compile(ghcn.STATION + r"\d{6}[A-Z][A-Z0-9*]{3}[ \d-]{4}\d")
# After station, month and element come 31 slots: five characters of value and three flags.
_SLOTS = range(21, 269, 8)
_MISSING = "-9999"


def recognises(source: Source) -> bool:
    return bool(_START.match(source.head))


def read(source: Source) -> Contents:
    by_element: dict[str, list[Line]] = {}
    for number, line in numbered(source.text):
        # Editors strip the last slot's flags if they are blank.
        if not _START.match(line) or not 266 <= len(line.rstrip()) <= 269:
            raise source.fault(number, "it is not a month of 31 slots", FETCH_AGAIN)
        by_element.setdefault(line[17:21], []).append((number, line))
    parts = {
        element: _series(source, element, lines)
        for element, lines in by_element.items()
        if element in ghcn.ELEMENTS
    }
    return Contents("GHCN-Daily", ghcn.together(source, parts))


def _series(source: Source, element: str, lines: list[Line]) -> pd.DataFrame:
    rows = [
        (number, [line[:11], f"{line[11:17]}{day:02}", value, _codes(line[at + 5 : at + 8])])
        for number, line in lines
        for day, at in enumerate(_SLOTS, start=1)
        if (value := line[at : at + 5].strip()) != _MISSING
    ]
    cells = table(source, rows, ["station", "date", element, "codes"])
    variable = ghcn.ELEMENTS[element]
    return series(
        source,
        numbers(source, cells[element]),
        variable,
        "0.1 mm" if variable == RAIN else "0.1 °C",
        station_id=cells.station,
        time=dates(source, cells.date, "%Y%m%d"),
        **ghcn.flag_columns(element, cells.codes),
    )


def _codes(characters: str) -> str:
    """Spelt as in NOAA's CSV exports."""
    return ",".join(characters.ljust(3)).replace(" ", "")
