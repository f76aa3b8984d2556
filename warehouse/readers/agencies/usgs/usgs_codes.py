"""The parameters, statistics and qualifiers of the US Geological Survey."""

from dataclasses import replace

import pandas as pd

from warehouse import variables
from warehouse.readers.agencies.common.stamps import Stamps, of_days, written
from warehouse.readers.contents import Flag, Resolution
from warehouse.readers.sheets.source import Source

WANTED = "daily mean or instantaneous discharge, gauge height, precipitation or air temperature"
NO_VALUE = -999999
# Words stand in place of a value: ice, equipment fault, seasonal gauge and so on.
_REASONS = "Ice Eqp Ssn Dis Rat Mnt Bkw Fld Dry Pr Pmp Tst ZFl Zfl *** --"
MISSING: tuple[float | str, ...] = (NO_VALUE, "NA", "NaN", *_REASONS.split())
MEANINGS = {
    **dict.fromkeys(("P", "Provisional"), Flag.PROVISIONAL),
    **dict.fromkeys(("e", "E", "ESTIMATED"), Flag.ESTIMATED),
    **dict.fromkeys(("<", ">", "LESSTHAN", "GREATERTHAN"), Flag.SUSPECT),
}

PARAMETERS = {
    "00060": (variables.DISCHARGE, "ft3/s"),
    "30208": (variables.DISCHARGE, "m3/s"),
    "00065": (variables.LEVEL, "ft"),
    "30207": (variables.LEVEL, "m"),
    "00045": (variables.RAIN, "in"),
    "00020": (variables.TEMPERATURE, "degC"),
    "00021": (variables.TEMPERATURE, "degF"),
}
STATISTICS = {"Maximum": "00001", "Minimum": "00002", "Mean": "00003", "Sum": "00006"}
INSTANT = ("", "00000", "00011")
_EXTREMES = {
    STATISTICS["Maximum"]: variables.TEMPERATURE_MAX,
    STATISTICS["Minimum"]: variables.TEMPERATURE_MIN,
}
_NO_FLOW = r"(?i)\b(?:dry|zfl|zeroflow)\b"


def quantity(parameter: str, statistic: str) -> tuple[str, str] | None:
    """The variable and its unit; None for one such as the day's highest discharge."""
    if parameter not in PARAMETERS:
        return None
    variable, unit = PARAMETERS[parameter]
    if variable == variables.TEMPERATURE and statistic in _EXTREMES:
        return _EXTREMES[statistic], unit
    usual = STATISTICS["Sum" if variable == variables.RAIN else "Mean"]
    return (variable, unit) if statistic in (usual, *INSTANT) else None


def with_dry_river(variable: str | None, cells: pd.Series, codes: pd.Series) -> pd.Series:
    """A dry channel or no flow, said in place of a discharge or beside a missing one, is zero."""
    if variable != variables.DISCHARGE:
        return cells
    is_absent = cells.str.fullmatch(rf"|NA|NaN|{NO_VALUE}(\.0*)?")
    return cells.mask(
        cells.str.fullmatch(_NO_FLOW) | (is_absent & codes.str.contains(_NO_FLOW)), "0"
    )


def stamps(
    source: Source, texts: pd.Series, is_daily: bool, offset: pd.Series | None = None
) -> Stamps:
    """A service asked for no period gives the latest instant alone."""
    found = written(source, texts, offset)
    if is_daily:
        return of_days(found.local)
    return replace(found, step=Resolution.HOUR) if found.local.nunique() == 1 else found


def site_numbers(cells: pd.Series) -> pd.Series:
    """As RDB has them: without the agency, and with the zero that a spreadsheet drops."""
    return cells.str.removeprefix("USGS-").str.replace(r"^(\d{7})$", r"0\1", regex=True)
