"""Station workbooks of the Czech ČHMÚ: one sheet a variable, one row a month."""

import io
import re
import zipfile
import zlib
from typing import Any

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from warehouse import variables
from warehouse.readers.agencies.common.cells import calendar_dates, numbers
from warehouse.readers.agencies.common.headers import Header, degrees, header, measure, place
from warehouse.readers.agencies.common.series import gathered, series
from warehouse.readers.contents import Contents
from warehouse.readers.sheets.source import Source

_Sheet = list[list[str]]

_GEOGRAPHY = "geografie stanice"
_SHEETS = {
    "úhrn srážek": (variables.RAIN, "mm"),
    "teplota průměrná": (variables.TEMPERATURE, "°C"),
    "teplota minimální": (variables.TEMPERATURE_MIN, "°C"),
    "teplota maximální": (variables.TEMPERATURE_MAX, "°C"),
}


def recognises(source: Source) -> bool:
    """By a sheet's name, without opening the workbook."""
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        return any(_GEOGRAPHY.encode(codec) in source.data for codec in ("ascii", "utf-16-le"))
    if not source.data.startswith(b"PK"):
        return False
    try:
        with (
            zipfile.ZipFile(io.BytesIO(source.data)) as book,
            book.open("xl/workbook.xml") as index,
        ):
            return _GEOGRAPHY.encode() in index.read(65536)
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, ValueError):
        return False


def read(source: Source) -> Contents:
    sheets = _sheets(source)
    parts = [_series(source, name, sheets[name]) for name in _SHEETS if name in sheets]
    values = gathered(source, parts, "sheet of precipitation or air temperature")
    return Contents("ČHMÚ workbook", values, _headers(sheets.get(_GEOGRAPHY, [])))


def _sheets(source: Source) -> dict[str, _Sheet]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        return {
            name.strip(): [
                [_text(cell) for cell in row]
                for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            ]
            for name in book.sheet_names
            if name.strip() in (*_SHEETS, _GEOGRAPHY)
        }
    except CalamineError:
        raise source.fault(None, "the workbook is damaged", "Fetch the file again.") from None


def _text(cell: Any) -> str:
    return str(cell).removesuffix(".0").strip()


def _series(source: Source, name: str, sheet: _Sheet) -> pd.DataFrame:
    top = next((at for at, row in enumerate(sheet) if row[:2] == ["rok", "měsíc"]), 0)
    station = re.search(r"stanice: *(\w+)", " ".join(row[0] for row in sheet[:top]))
    if station is None:
        cause = f"sheet '{name}' lacks the station or the headings 'rok' and 'měsíc'"
        raise source.fault(None, cause, "Fetch the file again.")
    days = {
        f"row {number} of sheet '{name}', day {day}": [*row[:2], day.rstrip("."), value]
        for number, row in enumerate(sheet[top + 1 :], start=top + 2)
        for day, value in zip(sheet[top][2:], row[2:], strict=True)
        if value
    }
    columns = ["year", "month", "day", name]
    cells = pd.DataFrame(list(days.values()), index=list(days), columns=columns, dtype="str")
    return series(
        source,
        numbers(source, cells[name].str.replace(",", ".")),
        *_SHEETS[name],
        station_id=station[1],
        time=calendar_dates(source, cells.year, cells.month, cells.day),
    )


def _headers(sheet: _Sheet) -> dict[str, Header]:
    """A station has a row for each site it has stood on; the last is kept."""
    names = next((row for row in sheet if "indikativ stanice" in row), [])
    sites = [dict(zip(names, row, strict=False)) for row in sheet]
    return {
        site["indikativ stanice"]: where
        | header(name=site.get("název stanice"), elevation_m=measure(site.get("nadmořská výška")))
        for site in sites
        if (where := _place(site))
    }


def _place(site: dict[str, str]) -> Header:
    return place(degrees(site.get("zeměpisná délka", "")), degrees(site.get("zeměpisná šířka", "")))
