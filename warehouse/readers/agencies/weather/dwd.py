"""Station products of the Deutscher Wetterdienst, and the list of positions in their zip files."""

import re

import pandas as pd

from warehouse.readers.agencies.common.cells import dates, refuse
from warehouse.readers.agencies.common.headers import described, last_rows
from warehouse.readers.agencies.common.layouts import Layout, Table
from warehouse.readers.agencies.common.stamps import Stamps, of_days, of_hours
from warehouse.readers.agencies.common.steps import DAILY_OR_HOURLY, HOUR
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.contents import Contents, Flag, joined
from warehouse.readers.sheets.source import Source
from warehouse.variables import RAIN, TEMPERATURE, TEMPERATURE_MAX, TEMPERATURE_MIN

# The long names are those from before 2017.
_VARIABLES = {
    "RS|RSK|R1|RWS_10|NIEDERSCHLAGSHOEHE": RAIN,
    "TMK|TT_TU|TT_10|LUFTTEMPERATUR": TEMPERATURE,
    "TNK|LUFTTEMPERATUR_MINIMUM": TEMPERATURE_MIN,
    "TXK|LUFTTEMPERATUR_MAXIMUM": TEMPERATURE_MAX,
}
_POSITIONS = Layout(needs=[r"Geogr\.Breite", "Stations_id", "von_datum"], delimiters=";")
_FACTS = {
    **{"name": "Stationsname", "elevation_m": "Stationshoehe"},
    **{"longitude": "Geogr.Laenge", "latitude": "Geogr.Breite"},
}


def _stations(table: Table) -> pd.Series:
    """The files drop the zeros that lead an id everywhere else."""
    return table["STATIONS_ID"].str.zfill(5)


def _prepared(table: Table) -> Table:
    if table.heading("eor"):
        ends = table["eor"]
        refuse(table.source, ends, ends != "eor", "stands where 'eor' should end the line")
    if not table.heading("MESS_DATUM"):
        raise table.source.fault(1, "its values are of months or years", DAILY_OR_HOURLY)
    levels = {name: table[name].replace("-999", "") for name in _levels(list(table.cells))}
    return table.plus(station=_stations(table), **levels)


def _levels(names: list[str]) -> list[str]:
    return [name for name in names if re.match("QN|QUALITAETS_NIVEAU", name.upper())]


def _columns(table: Table) -> list[Column]:
    """A quality level holds for the columns after it."""
    names = list(table.cells)
    return [
        Column(
            name,
            variable,
            "mm" if variable == RAIN else "°C",
            codes=["", *_levels(names[: names.index(name)])][-1],
            closes_totals=True,
        )
        for wanted, variable in _VARIABLES.items()
        if (name := table.heading(wanted))
    ]


def _times(table: Table) -> Stamps:
    texts = table["MESS_DATUM"]
    digits = texts.str.len().mode().max()
    if digits == 12:  # every ten minutes, and until 1999 in Central European Time
        times = dates(table.source, texts, "%Y%m%d%H%M")
        return of_hours(times, (times.dt.year < 2000).astype(int) * HOUR)
    if digits == 10:
        return of_hours(dates(table.source, texts, "%Y%m%d%H"))
    return of_days(dates(table.source, texts, "%Y%m%d"))


FORMATS = [
    TableFormat(
        name="DWD",
        says=r"(?i)^ *STATIONS_ID; *MESS_DATUM.*(QUALITAETS_NIVEAU|(; *eor *|_10)(\n|$))",
        needs=["MESS_DATUM.*", "STATIONS_ID"],
        delimiters=";",
        prepare=_prepared,
        times=_times,
        columns=_columns,
        station="station",
        wanted="daily or hourly rain or air temperature",
        missing=[-999],
        # The quality levels below routine control.
        meanings={"1": Flag.PROVISIONAL, "2": Flag.PROVISIONAL},
    )
]


def recognises(source: Source) -> bool:
    return _POSITIONS.recognises(source)


def read(source: Source) -> Contents:
    """A station has a row for each place where it stood, and the latest is taken."""
    table = _POSITIONS.table(source)
    table = table.holding(table.cells.loc[table["von_datum"].sort_values().index])
    facts = pd.DataFrame({fact: table[name] for fact, name in _FACTS.items()})
    rows = last_rows(facts, _stations(table))
    return Contents("DWD", joined([]), {station: described(row) for station, row in rows.items()})
