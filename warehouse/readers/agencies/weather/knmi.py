"""The Dutch KNMI's weather stations, daily and hourly, and its rain gauges. All is in tenths."""

import re

import pandas as pd

from warehouse.readers.agencies.common.cells import dates, numbers, refuse
from warehouse.readers.agencies.common.layouts import Table
from warehouse.readers.agencies.common.stamps import Stamps, of_days, of_hours, written
from warehouse.readers.agencies.common.steps import HOUR
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.contents import Flag
from warehouse.variables import PET, RAIN, TEMPERATURE, TEMPERATURE_MAX, TEMPERATURE_MIN

_TRACE = "-1"
_COLUMNS = [
    Column("RH|RD", RAIN, "0.1 mm", codes="trace", closes_totals=True),
    Column("TG|T", TEMPERATURE, "0.1 °C"),
    Column("TN", TEMPERATURE_MIN, "0.1 °C"),
    Column("TX", TEMPERATURE_MAX, "0.1 °C"),
    Column("EV24", PET, "0.1 mm"),
]
_FACTS = ("longitude", "latitude", "elevation_m", "name")
_STATION = re.compile(r"#\s*(\d+):?\s+([-\d.]+)\s+([-\d.]+)\s+([-\d.]+)\s+(.+)")


def _prepared(table: Table) -> Table:
    for name in filter(None, (table.heading(column.name) for column in _COLUMNS)):
        if name not in table.source.settings.units:
            remedy = (
                f'Use the file as it came, or give units = {{ {name} = "its unit" }} in [[files]].'
            )
            is_converted = table[name].str.contains(r"\.\d*[1-9]")
            refuse(table.source, table[name], is_converted, "is not in whole tenths", remedy)
    if rain := table.heading("RH|RD"):
        is_trace = table[rain].str.fullmatch(rf"{_TRACE}(\.0)?")
        table = table.plus(
            **{rain: table[rain].mask(is_trace, "0")}, trace=is_trace.map({True: _TRACE, False: ""})
        )
    lines = (_STATION.fullmatch(",".join(row)) for row in table.preamble)
    listed = [found.groups() for found in lines if found]
    known = {fact: {row[0]: row[at] for row in listed} for at, fact in enumerate(_FACTS, start=1)}
    return table.plus(
        **{fact: table["STN"].map(of).astype("str").fillna("") for fact, of in known.items()}
    )


def _times(table: Table) -> Stamps:
    """Hour 1 ends at 01:00 UTC. Tables saved from knmi-py have it as 00:00, its start."""
    if table.heading("YYYYMMDD_HH"):
        return of_hours(written(table.source, table["YYYYMMDD_HH"]).local + HOUR)
    texts = table["YYYYMMDD"].str.replace(" 00:00.*", "", regex=True)
    days = dates(table.source, texts, "%Y%m%d", "%Y-%m-%d")
    if not table.heading("HH|H"):
        return of_days(days)
    hours = numbers(table.source, table["HH|H"])
    refuse(table.source, table["HH|H"], ~hours.isin(range(1, 25)), "is no hour from 1 to 24")
    return of_hours(days + pd.to_timedelta(hours, unit="h"))


FORMATS = [
    TableFormat(
        name="KNMI",
        needs=["YYYYMMDD(_HH)?", "STN", "RH|RD|TG|T|TN|TX|EV24|DDVEC|DD"],
        delimiters=",;",
        least=2,
        prepare=_prepared,
        times=_times,
        columns=_COLUMNS,
        station="STN",
        facts={fact: fact for fact in _FACTS},
        wanted="rain, air temperature or evaporation",
        meanings={_TRACE: Flag.TRACE},
    )
]
