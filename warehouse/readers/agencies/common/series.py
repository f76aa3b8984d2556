"""From a column of numbers to readings: its unit and its flags."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from warehouse.readers.agencies.common.cells import refuse
from warehouse.readers.contents import GRAVEST_FIRST, Flag, joined, readings
from warehouse.readers.notation.units import Unit, base_of, unit_for
from warehouse.readers.sheets.source import Source, toml_text


def series(
    source: Source,
    values: pd.Series,
    variable: str,
    unit: str,
    *,
    codes: pd.Series | None = None,
    meanings: Mapping[str, Flag] | None = None,
    **columns: Any,
) -> pd.DataFrame:
    """Readings of `values`, which are in `unit` and bear their column's name.

    `codes` are the agency's, and give the flag through `meanings`. Other keywords are those of
    `readings`.
    """
    if codes is not None:
        columns["agency_flag"] = codes.mask(codes == "")
        columns.setdefault("flag", flags(codes, meanings or {}))
    if isinstance(stations := columns["station_id"], pd.Series):
        refuse(source, stations, stations == "", "is not a station's id")
    return readings(variable=variable, value=converted(source, values, variable, unit), **columns)


def converted(source: Source, values: pd.Series, variable: str, unit: str) -> pd.Series:
    """In the warehouse's unit."""
    found = _unit(source, str(values.name), variable, unit).convert(values)
    return pd.Series(found, values.index)


def flags(codes: pd.Series, meanings: Mapping[str, Flag]) -> pd.Series:
    """A cell may hold several codes, separated by commas, colons or spaces."""

    def gravest(cell: str) -> str | None:
        found = {meanings.get(code) for code in re.split(r"[\s,:;]+", cell)}
        return next((flag.value for flag in GRAVEST_FIRST if flag in found), None)

    places, cells = pd.factorize(codes)
    return pd.Series(pd.array(list(map(gravest, cells)), dtype="str").take(places), codes.index)


def declared_unit(source: Source, column: str, variable: str) -> str | None:
    units = {name.lower(): unit for name, unit in source.settings.units.items()}
    return units.get(column.lower(), units.get(variable))


def _unit(source: Source, column: str, variable: str, stated: str) -> Unit:
    base = base_of(variable)
    declared = declared_unit(source, column, variable)
    own, users = unit_for(stated, base), unit_for(declared or stated, base)
    if users is None:
        cause = f"'{declared or stated}' is not a known unit of {variable}"
        raise source.choice(None, cause, f"units = {{ {variable} = {toml_text(base)} }}")
    if own not in (None, users):
        cause = f"the format gives {variable} in {stated}, but a [[files]] entry says {declared}"
        raise source.fault(None, cause, "Remove that unit, or narrow the entry's pattern.")
    return users


def gathered(source: Source, parts: Sequence[pd.DataFrame], wanted: str) -> pd.DataFrame:
    """The parts as one. A file with none is the wrong download."""
    if not parts:
        raise source.fault(None, f"it holds no {wanted}", "Fetch those, or remove the file.")
    return joined(parts)
