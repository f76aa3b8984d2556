"""The Water Survey of Canada: HYDAT's daily values and peaks, and real-time values.

They come from the Water Office, GeoMet, the Datamart, the Data Explorer, tidyhydat or HYDAT itself.
"""

import re
from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from warehouse.readers.agencies.common.cells import calendar_dates, dates, numbers, refuse
from warehouse.readers.agencies.common.layouts import Layout, Table
from warehouse.readers.agencies.common.series import series
from warehouse.readers.agencies.common.stamps import Stamps, of_days, written
from warehouse.readers.agencies.common.steps import DAILY_OR_HOURLY
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.contents import Contents, Flag, Resolution
from warehouse.readers.sheets.source import Source
from warehouse.variables import DISCHARGE, LEVEL, PEAK

_STATION = "ID|STATION_NUMBER"
_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
# A partial day, ice and an estimate, as letters and as GeoMet spells them out.
_MEANINGS = {
    **dict.fromkeys(("A", "Partial"), Flag.SUSPECT),
    **dict.fromkeys(("B", "Ice", "E", "Estimated"), Flag.ESTIMATED),
    "provisional": Flag.PROVISIONAL,
}
# Real-time parameters: instants, then daily means.
_PARAMETERS = {"47": "DISCHARGE", "46": "LEVEL", "6": "daily DISCHARGE", "3": "daily LEVEL"}
_PEAKS = Layout(needs=["MM--DD", "ID", "PARAM", "Year", "MAX"], least=3)


def _water_office(table: Table) -> Table:
    """PARAM tells flows from levels. The months may stand across, each with its SYM."""
    if not table.heading("Date|DD"):
        raise table.source.fault(None, "its values are monthly", DAILY_OR_HOURLY)
    if table.heading(_MONTHS[0]):
        symbols = ["SYM", *(f"SYM {month}" for month in range(2, 13))]
        table = table.unfolded(
            "MONTH", dict(enumerate(zip(_MONTHS, symbols, strict=True), start=1))
        )
    kinds = table["PARAM"]
    refuse(table.source, kinds, ~kinds.isin(["1", "2"]), "is neither PARAM 1 nor 2")
    return table.spread("Value|Flow|Level", "PARAM", {"1": "DISCHARGE", "2": "LEVEL"})


def _tidyhydat(table: Table) -> Table:
    return table.spread("Value", "Parameter", {"Flow": "DISCHARGE", "Level": "LEVEL"})


def _own_table(table: Table) -> Table:
    """DLY_FLOWS or DLY_LEVELS, with a month in each row."""
    kind, name = ("FLOW", "DISCHARGE") if table.heading("FLOW1") else ("LEVEL", "LEVEL")
    table = table.holding(table.cells.replace("NA", ""))
    table = table.unfolded("DD", {d: (f"{kind}{d}", f"{kind}_SYMBOL{d}") for d in range(1, 32)})
    return table.holding(table.cells.rename(columns={"value": name}))


def _real_time(table: Table) -> Table:
    """The Water Office names a station in the preamble, or its service on every row."""
    by = next(name for name in table.cells if name.startswith("Parameter"))
    value = next(name for name in table.cells if name.startswith("Value"))
    named = (row[0] for row in table.preamble if re.fullmatch(r"\d\d[A-Z]{2}\d{3}", row[0]))
    station = table["ID"] if table.heading("ID") else next(named, table.source.stem)
    return table.spread(value, by, _PARAMETERS).plus(ID=station, code="provisional")


def _datamart(table: Table) -> Table:
    flow, level = (
        next(table[name] for name in table.cells if name.startswith(start))
        for start in ("Discharge /", "Water Level /")
    )
    return table.plus(DISCHARGE=flow, LEVEL=level, code="provisional")


def _times(table: Table) -> Stamps:
    if table.heading("Date|DATETIME"):
        stamps = written(table.source, table["DATETIME|Date"])
        return stamps if stamps.texts.str.contains(":").any() else of_days(stamps.local)
    if table.heading("MONTH"):
        return table.days("YEAR", "MONTH", "DD")
    days = dates(table.source, table["YEAR"] + "-" + table["DD"], "%Y-%j")
    refuse(
        table.source,
        table["DD"],
        days.dt.year.astype("str") != table["YEAR"],
        "is no day of its year",
    )
    return of_days(days)


_HYDAT = TableFormat(
    name="Water Survey of Canada",
    needs=["PARAM", "ID", "SYM|MM--YYYY", "Value|Jan"],
    least=3,
    prepare=_water_office,
    times=_times,
    columns=[
        Column("DISCHARGE", DISCHARGE, "m3/s", codes="DISCHARGE_SYMBOL_EN|code|SYM|Symbol"),
        Column("LEVEL", LEVEL, "m", codes="LEVEL_SYMBOL_EN|code|SYM|Symbol"),
        Column("daily DISCHARGE", DISCHARGE, "m3/s", codes="code"),
        Column("daily LEVEL", LEVEL, "m", codes="code"),
    ],
    station=_STATION,
    facts={"name": "STATION_NAME", "longitude": "x", "latitude": "y"},
    missing=["NA"],
    meanings=_MEANINGS,
)
_OTHERS: list[tuple[list[str], Callable[[Table], Table]]] = [
    (["STATION_NUMBER", "Date", "Parameter", "Value", "Symbol"], _tidyhydat),
    (["(FLOW|LEVEL)_SYMBOL31", "STATION_NUMBER", "MONTH"], _own_table),
    (["DISCHARGE_SYMBOL_EN", "STATION_NUMBER", "DISCHARGE", "DATE(TIME)?"], lambda table: table),
    ([r"Discharge / D.{1,3}bit \(cms\)", r"Water Level / .*\(m\)", "ID", "Date"], _datamart),
    (["Value/Valeur", "Parameter/.*", "ID", "Date"], _real_time),
]
FORMATS = [
    _HYDAT,
    # The Data Explorer names the column of values, and ends with a disclaimer.
    replace(_HYDAT, needs=["PARAM", "ID", "SYM", "Flow|Level"], has_remarks=True),
    *(replace(_HYDAT, needs=needs, prepare=prepare) for needs, prepare in _OTHERS),
    replace(
        _HYDAT,
        says="Real-Time Hydrometric Data",
        needs=[r"Value \(m.{0,4}\)", "Parameter", r"Date \(\w+\)"],
        prepare=_real_time,
    ),
]


def recognises(source: Source) -> bool:
    return _PEAKS.recognises(source)


def read(source: Source) -> Contents:
    """The highest instant of each calendar year. Its lowest follows in the same row."""
    table = _PEAKS.table(source)
    if not table.heading("HH:MM"):
        cause = "it holds each year's highest and lowest daily mean, which are no peaks"
        raise source.fault(None, cause, "Fetch the daily values, or the instantaneous peaks.")
    table = table.holding(table.cells[(table["PARAM"] == "1") & (table["MAX"] != "")])
    if table.cells.empty:
        raise source.fault(None, "it holds no peak discharges", "Fetch those, or remove the file.")
    is_undated = table["MM--DD"] == ""
    day = table["MM--DD"].mask(is_undated, "01--01").str.partition("--")
    values = series(
        source,
        numbers(source, table["MAX"]),
        PEAK,
        "m3/s",
        codes=table["SYM"],
        meanings=_MEANINGS,
        station_id=table["ID"],
        time=calendar_dates(source, table["Year"], day[0], day[2]),
        date_precision=pd.Series("year", is_undated.index).where(is_undated),
        resolution=Resolution.ANNUAL.value,
    )
    return Contents("Water Survey of Canada, peaks", values)
