"""GHCN-Daily as CSV from NOAA's Climate Data Online, in the older and the newer layout.

Neither states its units. But NOAA writes each of its three systems with a fixed number of
decimals, so that a file which no spreadsheet has saved again still shows which was ordered.
"""

import re
from typing import NamedTuple

import pandas as pd

from warehouse.readers.agencies.common.cells import dates, headed_table, numbered, numbers
from warehouse.readers.agencies.common.headers import Header, header, last_rows, measure, place
from warehouse.readers.agencies.common.series import declared_unit, series
from warehouse.readers.agencies.weather import ghcn_elements as ghcn
from warehouse.readers.contents import Contents
from warehouse.readers.notation.units import unit_for
from warehouse.readers.sheets.source import Source
from warehouse.variables import RAIN


class _Spelling(NamedTuple):
    unit: str
    pattern: str


class _System(NamedTuple):
    rain: _Spelling
    temperature: _Spelling

    def of(self, element: str) -> _Spelling:
        return self.rain if ghcn.ELEMENTS[element] == RAIN else self.temperature

    def fits(self, written: dict[str, pd.Series]) -> bool:
        return all(
            cells.str.fullmatch(self.of(name).pattern).all() for name, cells in written.items()
        )


_WHOLE, _ONE_DECIMAL, _TWO_DECIMALS = r"-?\d+", r"-?\d+\.\d", r"\d+\.\d\d"
_METRIC = _System(_Spelling("mm", _ONE_DECIMAL), _Spelling("°C", _ONE_DECIMAL))
_SYSTEMS = (
    _METRIC,
    _System(_Spelling("in", _TWO_DECIMALS), _Spelling("°F", _WHOLE)),
    _System(_Spelling("0.1 mm", _WHOLE), _Spelling("0.1 °C", _WHOLE)),
)
_MISSING = (-9999, 9999)


def recognises(source: Source) -> bool:
    names, _, rows = source.head.replace('"', "").partition("\n")
    columns = names.split(",")
    return (
        columns[0] == "STATION"
        and "DATE" in columns
        and any(element in columns for element in ghcn.ELEMENTS)
        and bool(re.match(f"(GHCND:)?{ghcn.STATION},", rows))
    )


def read(source: Source) -> Contents:
    cells = headed_table(source, numbered(source.text), ",", needs=["STATION", "DATE"])
    stations = cells.STATION.str.removeprefix("GHCND:")
    time = dates(source, cells.DATE, "%Y-%m-%d", "%Y%m%d")
    values = {
        name: numbers(source, cells[name], _MISSING) for name in ghcn.ELEMENTS if name in cells
    }
    written = {name: cells[name][got.notna()] for name, got in values.items() if got.notna().any()}
    units = _units(source, written)
    parts = {
        element: series(
            source,
            values[element],
            ghcn.ELEMENTS[element],
            unit,
            station_id=stations,
            time=time,
            **ghcn.flag_columns(element, _codes(cells, element)),
        )
        for element, unit in units.items()
    }
    described = cells.filter(["NAME", "STATION_NAME", "LONGITUDE", "LATITUDE", "ELEVATION"])
    headers = {station: _header(row) for station, row in last_rows(described, stations).items()}
    notes = [f"{element} is read in {unit}." for element, unit in units.items()]
    return Contents("GHCN Climate Data Online", ghcn.together(source, parts), headers, notes=notes)


def _units(source: Source, written: dict[str, pd.Series]) -> dict[str, str]:
    system = _system(source, written)
    units = {
        element: declared_unit(source, element, ghcn.ELEMENTS[element])
        or (system.of(element).unit if system else "")
        for element in written
    }
    if unknown := [element for element, unit in units.items() if not unit]:
        options = (
            ", ".join(f'{element} = "{system.of(element).unit}"' for element in unknown)
            for system in _SYSTEMS
        )
        cause = (
            f"the units of {', '.join(unknown)} are not stated, and NOAA exports "
            '"mm" and "°C", "in" and "°F", or "0.1 mm" and "0.1 °C"'
        )
        raise source.choice(1, cause, *(f"units = {{ {units} }}" for units in options))
    return units


def _system(source: Source, written: dict[str, pd.Series]) -> _System | None:
    """The one whose decimals the numbers have. If the user gives the rain's unit, that one."""
    if declared := declared_unit(source, "PRCP", RAIN):
        systems = [s for s in _SYSTEMS if unit_for(s.rain.unit, "mm") == unit_for(declared, "mm")]
        written = {name: cells for name, cells in written.items() if ghcn.ELEMENTS[name] != RAIN}
    elif _as_exported(source) and "PRCP" in written and (written["PRCP"] != "0").any():
        systems = list(_SYSTEMS)
    else:
        return None
    return next((system for system in systems if system.fits(written)), None)


def _as_exported(source: Source) -> bool:
    """The newer layout quotes every field, and the older has dates without separators."""
    row = source.head.split("\n")[1]
    return bool(re.fullmatch(r'"[^"]*"(,("[^"]*")?)*|GHCND:.*,\d{8},.*', row))


def _codes(cells: pd.DataFrame, element: str) -> pd.Series:
    """One column of attributes in the newer layout; in the older, three follow the value."""
    if f"{element}_ATTRIBUTES" in cells:
        return cells[f"{element}_ATTRIBUTES"].str.replace(" ", "")
    after = cells.iloc[:, list(cells).index(element) + 1 :].iloc[:, :3]
    if list(after) == ["Measurement Flag", "Quality Flag", "Source Flag"]:
        return after.iloc[:, 0] + "," + after.iloc[:, 1] + "," + after.iloc[:, 2]
    return pd.Series("", index=cells.index)


def _header(row: dict[str, str]) -> Header:
    name = row.get("NAME", row.get("STATION_NAME"))
    where = place(measure(row.get("LONGITUDE")), measure(row.get("LATITUDE")))
    return header(name=name, elevation_m=measure(row.get("ELEVATION"), -999.9)) | where
