"""Hidroweb files of Brazil's ANA: rain, discharge or level, with a month in each row."""

import pandas as pd

from warehouse.readers.agencies.common.cells import dates
from warehouse.readers.agencies.common.layouts import Layout, Table
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.contents import Contents, Flag, joined
from warehouse.readers.sheets.source import MEMBER_MARK, Source
from warehouse.variables import DISCHARGE, LEVEL, RAIN

_COLUMNS = [
    Column("Chuva", RAIN, "mm", codes="code"),
    Column("Vazao", DISCHARGE, "m3/s", codes="code"),
    Column("Cota", LEVEL, "cm", codes="code"),
]
# Consistency 1 is raw. Status 4 is a total of several days for rain, and otherwise a dry staff.
_MEANINGS = {
    "consistencia=1": Flag.PROVISIONAL,
    "status=2": Flag.ESTIMATED,
    "status=3": Flag.SUSPECT,
    "status=4": Flag.SUSPECT,
    "acumulado": Flag.ACCUMULATED,
}


def _best_months(table: Table) -> Table:
    """Daily means, not readings at 07:00 and 17:00; and the reviewed row in place of the raw."""
    table = table.holding(table.cells[table["MediaDiaria"] != "0"])
    first = table["Data|DataHora"].str.replace(" .*", "", regex=True)
    months = dates(table.source, first, "%d/%m/%Y", "%Y-%m-%d", "%m/%Y")
    table = table.plus(
        station=table["EstacaoCodigo"].str.zfill(8),
        year=months.dt.year.astype("str"),
        month=months.dt.month.astype("str"),
        length=months.dt.days_in_month,
    )
    level = pd.to_numeric(table["NivelConsistencia"], errors="coerce").fillna(0)
    best = level.groupby([table["station"], table["year"], table["month"]]).transform("max")
    return table.holding(table.cells[level == best])


def _prepared(table: Table) -> Table:
    kind = next(column.name for column in _COLUMNS if table.heading(f"{column.name}01"))
    headings = {day: (f"{kind}{day:02}", f"{kind}{day:02}Status") for day in range(1, 32)}
    table = _best_months(table).unfolded("day", headings)
    codes = "consistencia=" + table["NivelConsistencia"] + ",status=" + table["code"]
    if kind == "Chuva":
        codes = codes.mask(table["code"] == "4", codes + ",acumulado")
    days = table.plus(code=codes, **{kind: table["value"]}).cells
    return table.holding(days[days.day.astype(int) <= days.length])


_HIDROWEB = Layout(needs=["EstacaoCodigo", "NivelConsistencia"], delimiters=";")
_SERIES = TableFormat(
    name="ANA Hidroweb",
    needs=[*_HIDROWEB.needs, "(Chuva|Vazao|Cota)01"],
    delimiters=";,",
    least=3,
    prepare=_prepared,
    times=lambda table: table.days("year", "month", "day"),
    columns=_COLUMNS,
    station="station",
    missing=["NA"],
    meanings=_MEANINGS,
    decimal_comma=True,
)


def recognises(source: Source) -> bool:
    return _HIDROWEB.recognises(source) or _SERIES.recognises(source)


def read(source: Source) -> Contents:
    """A station's zip file also holds ratings, cross sections and samples."""
    if _SERIES.recognises(source):
        return _SERIES.read(source)
    if MEMBER_MARK not in source.name:
        remedy = "Use the station's Chuvas, Vazoes or Cotas, and remove this file."
        raise source.fault(None, "it holds no daily rain, discharge or level", remedy)
    return Contents(_SERIES.name, joined([]), notes=[f"{source.filename} is passed over"])
