"""CAMELS-US streamflow: gauge, year, month, day, ft³/s and the USGS code, with no header."""

import re

from warehouse.readers.agencies.common.cells import calendar_dates, numbered, numbers, split, table
from warehouse.readers.agencies.common.series import series
from warehouse.readers.agencies.usgs import usgs_codes as usgs
from warehouse.readers.contents import Contents
from warehouse.readers.sheets.source import Source
from warehouse.variables import DISCHARGE

_FIRST_LINE = re.compile(r"\d{8} \d{4} \d\d \d\d +-?\d+\.\d\d +[AMP](:\S+)? *(\n|$)")


def recognises(source: Source) -> bool:
    return bool(_FIRST_LINE.match(source.head))


def read(source: Source) -> Contents:
    names = ["gauge", "year", "month", "day", "flow", "code"]
    cells = table(source, split(numbered(source.text), None), names)
    values = series(
        source,
        numbers(source, cells.flow, [-999]),
        DISCHARGE,
        "ft3/s",
        codes=cells.code,
        meanings=usgs.MEANINGS,
        station_id=cells.gauge,
        time=calendar_dates(source, cells.year, cells.month, cells.day),
    )
    return Contents("CAMELS-US streamflow", values)
