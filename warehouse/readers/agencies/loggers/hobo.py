"""Onset's HOBO loggers, as HOBOware and HOBOconnect export them."""

import re

import pandas as pd

from warehouse import variables
from warehouse.readers.agencies.common.layouts import Table
from warehouse.readers.agencies.common.stamps import Stamps, utc_offset, written
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.agencies.loggers.own_names import variable_named, words_of

_ZONED_TIME = r"Time, GMT ?[+-][\d:]+|Date-Time \([A-Z/]+\)"
_TIME = rf"(Date )?({_ZONED_TIME}|Time)"
# "Temp, °F (LGR S/N: 1, LBL: roof)", "Temp (°F) #1" or "Ch: 1 - Temperature (°C)".
_HEADING = re.compile(r"(?:Ch: ?\d+ ?- ?)?([^,(]*)(?:,([^(]*?)(?: \d+$|$|\()|\(([^:()]*)\))?")
# Most of these loggers lie in water or soil. Their other sensors or their labels may show it.
_NOT_IN_AIR = re.compile(
    r"\b(abs(olute)? pres\w*|water|depth|do conc|conduct\w*|(high|low|full) range|soil|stream|"
    r"river|creek|lake|pond|spring|tank|well|sea|reef|bottom|ground|type)\b"
)
_IN_AIR = re.compile(r"\b(air|rh|dew ?pt|rain|wind)\b")
_TEMPERATURE = re.compile(r"(H\d+ )?Temp(erature|\.)?")
# Water and soil seldom warm and cool by this much on an ordinary day.
_LEAST_DAILY_RANGE_C = 5


def _time_heading(table: Table) -> str:
    return next(name for name in table.cells if re.fullmatch(_TIME, name, re.I))


def _times(table: Table) -> Stamps:
    heading = _time_heading(table)
    texts = table[heading] if heading[0] in "Dd" else table["Date"] + " " + table[heading]
    return written(table.source, texts, utc_offset(heading), is_logger=True)


def _swings(table: Table, heading: str) -> bool:
    """Whether a temperature of which nothing is said changes within a day as the air's does."""
    values = pd.to_numeric(table[heading].str.replace(",", "."), errors="coerce")
    days = table[table.heading("Date") or _time_heading(table)].str.replace(
        r"[ T].*", "", regex=True
    )
    by_day = values.mask(values < -800).groupby(days)
    is_fahrenheit = re.search(r"[^A-Za-z]F\b", heading.partition("LGR")[0])
    least = _LEAST_DAILY_RANGE_C * (1.8 if is_fahrenheit else 1)
    return bool((by_day.max() - by_day.min()).median() >= least)


def _columns(table: Table) -> list[Column]:
    said = " ".join([*(text for row in table.preamble for text in row), *table.cells])
    said = words_of(f"{said} {table.source.stem}")
    columns = []
    for heading in table.cells:
        if heading in ("", "#", "Date", _time_heading(table)) or not (
            parts := _HEADING.match(heading)
        ):
            continue
        name, label = parts[1].strip(), heading.partition("LBL:")[2]
        variable = variable_named(name)
        unit = (parts[2] or parts[3] or "").strip()
        if _TEMPERATURE.fullmatch(name) and (
            "air" in words_of(label).split()
            or (not _NOT_IN_AIR.search(said) and (_IN_AIR.search(said) or _swings(table, heading)))
        ):
            variable = variables.TEMPERATURE
        columns.append(Column(heading, variable, unit, alias=name, closes_totals=True))
    return columns


FORMATS = [
    TableFormat(
        name="HOBO",
        needs=[_TIME],
        says=rf'^"?Plot Title:|LGR S/N|\) +#\d{{5}}|{_ZONED_TIME}',
        delimiters=",;\t",
        least=2,
        has_remarks=True,
        times=_times,
        columns=_columns,
        missing=[-888.88, -888.9],
        rivals="ask",
        decimal_comma=True,
    )
]
