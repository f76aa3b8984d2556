"""Daily discharges from the Global Runoff Data Centre, in the older and the newer layout."""

import re

import pandas as pd

from warehouse.readers.agencies.common.cells import (
    dates,
    ended_early,
    headed_table,
    numbered,
    numbers,
)
from warehouse.readers.agencies.common.headers import Header, header, measure, place
from warehouse.readers.agencies.common.series import series
from warehouse.readers.agencies.common.steps import DAILY_OR_HOURLY
from warehouse.readers.contents import Contents, Flag
from warehouse.readers.sheets.source import Source
from warehouse.variables import DISCHARGE

_MISSING = -999
# 99: the provider advises against the value. 900: it was calculated from the water level.
_MEANINGS = {"99": Flag.REJECTED, "900": Flag.ESTIMATED}


def recognises(source: Source) -> bool:
    named = re.search(r"^#\s*GRDC[-. _]*N(o|r|umber)", source.head, re.MULTILINE | re.IGNORECASE)
    return bool(named) and ("GRDC STATION DATA" in source.head or "\nYYYY-MM-DD;" in source.head)


def read(source: Source) -> Contents:
    lines = numbered(source.text)
    head = "\n".join(line for _, line in lines if line.startswith("#"))
    body = [(number, line) for number, line in lines if not line.startswith("#")]
    if not body:
        raise source.fault(lines[-1][0], "it ends before its data", "Fetch the file again.")
    cells = headed_table(source, body, ";").rename(columns=str.lower)
    if "monthly" in _entry(head, "data ?set|title").lower() or not {"value", "original"} & {*cells}:
        raise source.fault(body[0][0], "it holds no daily discharges", DAILY_OR_HOURLY)
    station = _entry(head, "GRDC[-. _]*N") or source.stem
    time = dates(source, cells.iloc[:, 0], "%Y-%m-%d")
    if len(time) > 2 and (time.dt.day == 1).all():
        raise source.fault(body[1][0], "its values are monthly", DAILY_OR_HOURLY)
    values = series(
        source,
        _discharges(source, cells),
        DISCHARGE,
        "m3/s",
        codes=cells.flag.replace(str(_MISSING), "") if "flag" in cells else None,
        meanings=_MEANINGS,
        station_id=station,
        time=time,
    )
    stated = measure(_entry(head, "data lines")) or 0
    notes = [ended_early(source, f"its {stated:.0f} data lines")] if len(cells) < stated else []
    return Contents("GRDC", values, {station: _header(head)}, notes=notes)


def _entry(head: str, key: str) -> str:
    """By the start of a key, since the rest varies between years."""
    match = re.search(rf"^#[ \t]*(?:{key})[^:\n]*:(.*)", head, re.MULTILINE | re.IGNORECASE)
    return match[1].strip() if match else ""


def _discharges(source: Source, cells: pd.DataFrame) -> pd.Series:
    """GRDC's correction where there is one, else the provider's value."""
    provided = numbers(source, cells["value" if "value" in cells else "original"], [_MISSING])
    if "calculated" not in cells:
        return provided
    return numbers(source, cells.calculated, [_MISSING]).fillna(provided)


def _header(head: str) -> Header:
    def number(key: str) -> float | None:
        return measure(_entry(head, key), _MISSING)

    names = (_entry(head, key) for key in ("river", r"station(?: name)?(?=\s*:)"))
    facts = header(
        name=" at ".join(filter(None, names)),
        area_km2=number("catchment|area"),
        elevation_m=number("altitude|elevation"),
    )
    return facts | place(number("lon"), number("lat"))
