"""The Australian Bureau of Meteorology's daily climate files and reference river stations.

Its Water Data Online is a WISKI database, and is read as one.
"""

import re

from warehouse.readers.agencies.common.cells import numbers
from warehouse.readers.agencies.common.layouts import Table
from warehouse.readers.agencies.common.stamps import Stamps
from warehouse.readers.agencies.common.steps import DAILY_OR_HOURLY
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.contents import Flag
from warehouse.variables import DISCHARGE, RAIN, TEMPERATURE_MAX, TEMPERATURE_MIN

_PERIOD = (
    "Period over which rainfall was measured|Days of accumulation of maximum temperature|"
    "Days of accumulation of minimum temperature"
)


def _climate(table: Table) -> Table:
    is_long = numbers(table.source, table[_PERIOD], ["NA"]) > 1
    period = ("," + table[_PERIOD] + " days").where(is_long, "")
    station = table["Bureau of Meteorology station number|Station number"].str.zfill(6)
    return table.plus(station=station, codes=(table["Quality"] + period).str.lstrip(","))


def _days(table: Table) -> Stamps:
    if not table.heading("Day"):
        raise table.source.fault(1, "its values are monthly", DAILY_OR_HOURLY)
    return table.days("Year", "Month", "Day")


def _river(table: Table) -> Table:
    titles = (re.fullmatch(r"(.+) \((\w*\d\w*)\)", row[-1]) for row in table.preamble)
    name, station = next((found.groups() for found in titles if found), ("", table.source.stem))
    return table.plus(name=name, station=station)


FORMATS = [
    TableFormat(
        name="BoM climate",
        says="IDCJAC",
        needs=["Product code", "(Bureau of Meteorology )?station number", "Year"],
        prepare=_climate,
        times=_days,
        columns=[
            Column("Rainfall amount", RAIN, codes="codes"),
            Column("Maximum temperature", TEMPERATURE_MAX, "°C", codes="codes"),
            Column("Minimum temperature", TEMPERATURE_MIN, "°C", codes="codes"),
        ],
        station="station",
        wanted="rain or air temperature",
        missing=["NA"],
        meanings={"days": Flag.ACCUMULATED, "N": Flag.PROVISIONAL},
        note="The Bureau dates rain on the morning that ends it; day_offset = -1 moves it.",
    ),
    TableFormat(
        name="BoM reference stations",
        needs=["Bureau QCode", r"Flow \(ML\)", "Date"],
        prepare=_river,
        times=lambda table: table.days("Date"),
        columns=[Column("Flow", DISCHARGE, "ML/d", codes="Bureau QCode")],
        station="station",
        facts={"name": "name"},
        # G is a gap that a model has filled.
        meanings={
            **{"B": Flag.SUSPECT, "C": Flag.ESTIMATED, "G": Flag.ESTIMATED},
            **{"E": Flag.PROVISIONAL, "F": Flag.REJECTED},
        },
    ),
]
