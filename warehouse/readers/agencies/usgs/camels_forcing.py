"""CAMELS-US basin-mean forcing: latitude, elevation and area on a line each, then a table."""

import re

from warehouse import variables
from warehouse.readers.agencies.common.cells import calendar_dates, headed_table, numbered, numbers
from warehouse.readers.agencies.common.headers import header, measure
from warehouse.readers.agencies.common.series import gathered, series
from warehouse.readers.contents import Contents
from warehouse.readers.notation.units import base_of
from warehouse.readers.sheets.source import Source

_START = re.compile(r"(?:[ \t]*[\d.-]+[ \t]*\n){3} *year\s+mnth\s+day\s+hr\s", re.IGNORECASE)
_COLUMNS = {
    "prcp(mm/day)": variables.RAIN,
    "tmin(c)": variables.TEMPERATURE_MIN,
    "tmax(c)": variables.TEMPERATURE_MAX,
    "tmean(c)": variables.TEMPERATURE,
}


def recognises(source: Source) -> bool:
    return bool(_START.match(source.head))


def read(source: Source) -> Contents:
    _, (_, elevation), (_, area), *lines = numbered(source.text.lower())
    cells = headed_table(source, lines, None, needs=["year", "mnth", "day"])
    # The NLDAS and Maurer files repeat the daily mean under both names.
    if {"tmin(c)", "tmax(c)"} <= {*cells} and cells["tmin(c)"].equals(cells["tmax(c)"]):
        cells = cells.drop(columns="tmin(c)").rename(columns={"tmax(c)": "tmean(c)"})
    gauge = re.match(r"\d{8}(?=_)", source.stem)
    station = gauge[0] if gauge else source.stem
    time = calendar_dates(source, cells.year, cells.mnth, cells.day)
    parts = [
        series(
            source,
            numbers(source, cells[name], [-999]),
            variable,
            base_of(variable),
            station_id=station,
            time=time,
        )
        for name, variable in _COLUMNS.items()
        if name in cells
    ]
    area_m2 = measure(area)
    facts = header(elevation_m=measure(elevation), area_km2=area_m2 / 1e6 if area_m2 else None)
    values = gathered(source, parts, "precipitation or air temperature")
    return Contents("CAMELS-US forcing", values, {station: facts})
