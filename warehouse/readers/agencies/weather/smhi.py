"""Sweden's SMHI: weather and rivers. Small tables describe a file's one parameter."""

import re
from dataclasses import replace

from warehouse.readers.agencies.common.layouts import Table
from warehouse.readers.agencies.common.stamps import UTC, Stamps, of_hours, written
from warehouse.readers.agencies.common.steps import DAILY_OR_HOURLY, DAY
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.contents import Flag
from warehouse.variables import (
    DISCHARGE,
    LEVEL,
    RAIN,
    TEMPERATURE,
    TEMPERATURE_MAX,
    TEMPERATURE_MIN,
)

# By the parameter's name and description.
_VARIABLES = {
    r"Nederbördsmängd summa": RAIN,
    r"Lufttemperatur min": TEMPERATURE_MIN,
    r"Lufttemperatur max": TEMPERATURE_MAX,
    r"Lufttemperatur": TEMPERATURE,
    r"Vattenföring": DISCHARGE,
    r"Vattenstånd": LEVEL,
}
_TITLES = ("Stationsnamn", "Parameternamn", "Tidsperiod")


def _prepared(table: Table) -> Table:
    """The last row of each small table becomes entries. Rain of several days is marked."""
    entries: dict[str, str] = {}
    keys: list[str] = []
    for row in table.preamble:
        if row[0].startswith(_TITLES):
            keys = row
        else:
            entries |= dict(zip(keys, row, strict=False))
    table = replace(table, preamble=[[key, text] for key, text in entries.items()])
    said = f"{table.entry('Parameternamn')} {table.entry('Beskrivning')}"
    if table.heading("Representativ månad") or re.search("(?i)månad|2 gånger", said):
        raise table.source.fault(None, "its values are of months or half days", DAILY_OR_HOURLY)
    if not table.heading("Från Datum Tid"):
        return table
    start, end = (
        written(table.source, table[f"{side} Datum Tid"]).local for side in ("Från", "Till")
    )
    return table.plus(
        Kvalitet=table["Kvalitet"].mask(end - start > 1.5 * DAY, table["Kvalitet"] + ",days")
    )


def _columns(table: Table) -> list[Column]:
    said = f"{table.entry('Parameternamn')} {table.entry('Beskrivning')}"
    variable = next((held for words, held in _VARIABLES.items() if re.match(words, said)), None)
    unit = table.entry("Enhet")
    return [Column(table.cells.columns[-2], variable, unit, codes="Kvalitet", closes_totals=True)]


def _times(table: Table) -> Stamps:
    if table.heading("Representativt dygn") or not table.heading("Tid|Datum Tid"):
        return table.days("Representativt dygn|Datum")
    texts = (table["Datum|Datum Tid"] + " " + table["Tid"]).str.strip()
    return of_hours(written(table.source, texts).local, UTC)


FORMATS = [
    TableFormat(
        name="SMHI",
        says=r"^Stationsnamn;.*\n(.*\n)+?Parameternamn;",
        needs=["Kvalitet", "(Fr.{1,2}n )?Datum.*"],
        delimiters=";",
        has_remarks=True,
        prepare=_prepared,
        times=_times,
        columns=_columns,
        station="Stationsnummer|Klimatnummer|StationsId",
        facts={
            "name": "Stationsnamn",
            "longitude": "Longitud|Stationens longitud",
            "latitude": "Latitud|Stationens latitud",
            "elevation_m": "Höjd",
        },
        meanings={"Y": Flag.SUSPECT, "O": Flag.PROVISIONAL, "days": Flag.ACCUMULATED},
    )
]
