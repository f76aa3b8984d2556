"""Norway's NVE: JSON from HydAPI, and CSV from Sildre. A day's mean is stamped at its noon."""

from dataclasses import replace
from typing import Any

import pandas as pd

from warehouse.readers.agencies.common import documents
from warehouse.readers.agencies.common.channels import Channel
from warehouse.readers.agencies.common.headers import header
from warehouse.readers.agencies.common.layouts import Table
from warehouse.readers.agencies.common.stamps import Stamps, of_days, written
from warehouse.readers.agencies.common.steps import HOUR
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.contents import Contents, Flag
from warehouse.readers.sheets.source import Source
from warehouse.variables import DISCHARGE, LEVEL, TEMPERATURE

# Rain is left out: gauges give it as a running total or by the step, under one name.
_VARIABLES = {"Vannføring": DISCHARGE, "Vannstand": LEVEL, "Lufttemperatur": TEMPERATURE}
_MEANINGS = {
    "quality=1": Flag.PROVISIONAL,
    # Interpolated, modelled, drawn from a neighbour, or filled in.
    **{f"correction={code}": Flag.ESTIMATED for code in (2, 3, 13, 14)},
    "correction=12": Flag.SUSPECT,  # from incomplete values
    **{f"correction={code}": Flag.REJECTED for code in (15, 16)},
}


def _codes(quality: pd.Series, correction: pd.Series) -> pd.Series:
    return "quality=" + quality + ",correction=" + correction


def _stamps(source: Source, texts: pd.Series) -> Stamps:
    stamps = written(source, texts)
    is_daily = (stamps.local - stamps.local.dt.normalize() == 11 * HOUR).all()
    return of_days(stamps.local) if is_daily else stamps


def _prepared(table: Table) -> Table:
    return table.plus(codes=_codes(table["Kontrollert"], table["Korrigert"]))


_SILDRE = TableFormat(
    name="NVE Sildre",
    needs=["Kontrollert", "Korrigert", "Tidspunkt"],
    delimiters=";,",
    prepare=_prepared,
    times=lambda table: _stamps(table.source, table["Tidspunkt"]),
    columns=[Column(name, variable, codes="codes") for name, variable in _VARIABLES.items()],
    wanted="discharge, level or air temperature",
    meanings=_MEANINGS,
    decimal_comma=True,
)
_HYDAPI = replace(_SILDRE, name="NVE HydAPI", rivals="ask")
FORMATS = [_SILDRE]


def recognises(source: Source) -> bool:
    return documents.mentions(source, '"stationId"', '"serieVersionNo"', '"observations"')


def read(source: Source) -> Contents:
    listed = documents.objects(source, documents.parsed(source).get("data"))
    names = {documents.text(s, "stationId"): documents.text(s, "stationName") for s in listed}
    headers = {station: header(name=name) for station, name in names.items()}
    return _HYDAPI.contents(source, [_channel(source, series) for series in listed], headers)


def _channel(source: Source, series: dict[str, Any]) -> Channel:
    names = ["time", "value", "quality", "correction"]
    cells = documents.items(source, series.get("observations"), names)
    parameter, method, version = (
        documents.text(series, key) for key in ("parameterName", "method", "serieVersionNo")
    )
    return Channel(
        name=f"{parameter} ({method}, version {version})",
        variable=None if method.lower().startswith(("max", "min")) else _VARIABLES.get(parameter),
        unit=documents.text(series, "unit"),
        cells=cells.value,
        station=documents.text(series, "stationId") or source.stem,
        stamps=_stamps(source, cells.time),
        codes=_codes(cells.quality, cells.correction),
    )
