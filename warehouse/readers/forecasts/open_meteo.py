"""Open-Meteo's replies, in JSON or CSV."""

import re
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from warehouse.hydrology.base import Floats
from warehouse.readers.forecasts import documents
from warehouse.readers.forecasts.feed import (
    HIGHEST,
    LOWEST,
    MEAN,
    Feed,
    as_steps,
    by_member,
    stamped,
    temperatures,
)
from warehouse.readers.notation.units import unit_for
from warehouse.readers.sheets.source import Source

FORMAT = "Open-Meteo"
_RAIN = "precipitation"
_QUANTITIES = {
    "precipitation_sum": _RAIN,
    "precipitation": _RAIN,
    "temperature_2m_mean": MEAN,
    "temperature_2m_min": LOWEST,
    "temperature_2m_max": HIGHEST,
    "temperature_2m": MEAN,
}
# What follows a variable is a member, a model or both, unless it makes another variable of it.
_COLUMN = re.compile(rf"({'|'.join(_QUANTITIES)})(?:_(\w+))?")
_OTHER_VARIABLE = re.compile(r"probability|hours|type|spread|anomaly|previous_day")
_CSV_HEAD = re.compile(r"(location_id,)?latitude,longitude,elevation,utc_offset_seconds,")
_FIRST_COLUMNS = {"time", "current_weather_time", "latitude"}
_AGAIN = "Fetch the file again."
_ASK = "Ask for hourly=precipitation,temperature_2m, at a place that the model covers."
_DAY = timedelta(days=1)
_CURRENT_STEP = timedelta(minutes=15)


class Section(NamedTuple):
    """A table of a reply, such as `hourly`."""

    columns: dict[str, list[Any]]
    units: dict[str, str]
    lines: list[int] | None = None


def recognises(source: Source) -> bool:
    is_json = documents.is_json(source, '"latitude"', '"utc_offset_seconds"')
    return is_json or bool(_CSV_HEAD.match(source.head))


def read(source: Source) -> list[Feed]:
    places = _csv_places(source) if _CSV_HEAD.match(source.head) else _json_places(source)
    return [_feed(source, place, sections) for place, sections in places]


def _json_places(source: Source) -> Iterator[tuple[dict[str, Any], list[Section]]]:
    reply = documents.parsed_json(source)
    for place in reply if isinstance(reply, list) else [reply]:
        names = [name for name in ("hourly", "minutely_15", "daily") if name in place]
        sections = [Section(place[name], place.get(f"{name}_units", {})) for name in names]
        now = place.get("current") or place.get("current_weather") or {}
        yield place | {"now": now.get("time")}, sections


def _csv_places(source: Source) -> Iterator[tuple[dict[str, Any], list[Section]]]:
    places, *tables = _csv_tables(source)
    for _, row in places.iterrows():
        place, sections = row.to_dict(), []
        for table in tables:
            own = table[table.location_id == row.location_id] if "location_id" in row else table
            named = [re.fullmatch(r"(.*?)(?: \((.*)\))?", heading) for heading in own.columns]
            columns = {found[1]: list(own[found[0]]) for found in named if found}
            units = {found[1]: found[2] or "" for found in named if found}
            # Only the current weather has one row and nothing that sums up a day.
            if len(own) == 1 and not any(re.search("_(sum|mean|min|max)", n) for n in columns):
                place["now"] = (columns.get("time") or columns["current_weather_time"])[0]
            elif len(own):
                sections.append(Section(columns, units, list(own.index)))
        yield place, sections


def _csv_tables(source: Source) -> list[pd.DataFrame]:
    """Empty lines part them. Each is indexed by line."""
    blocks: list[dict[int, list[str]]] = [{}]
    lines = source.text.split("\n")
    for line, text in enumerate(lines, 1):
        if not text.strip():
            blocks.append({})
            continue
        cells, block = text.strip().split(","), blocks[-1]
        header = next(iter(block.values()), cells)
        is_unended = line == len(lines)  # its last number may have lost digits
        if is_unended or len(cells) != len(header) or _FIRST_COLUMNS.isdisjoint(header):
            cause = f"the reply is cut short or ends in an error ('{text[-80:]}')"
            raise source.fault(line, cause, _AGAIN)
        block[line] = cells
    return [
        pd.DataFrame(list(block.values())[1:], list(block)[1:], next(iter(block.values())))
        for block in blocks
        if block
    ]


def _feed(source: Source, place: dict[str, Any], sections: list[Section]) -> Feed:
    offset = timedelta(seconds=int(place["utc_offset_seconds"]))
    times = [_local(section.columns["time"], offset) for section in sections]
    if not any(map(len, times)):
        raise source.fault(None, "the reply holds no hours or days", _ASK)
    # A reply begins on the day of its call, unless that asked for past days.
    first_day = min(own.min() for own in times if len(own)).normalize()
    issued, span = first_day + source.settings.past_days * _DAY - offset, _DAY
    if place.get("now"):
        issued, span = _local([place["now"]], offset)[0] - offset, _CURRENT_STEP

    weather = [
        _weather(source, section, stamped(time, issued, section.lines), offset)
        for section, time in zip(sections, times, strict=True)
    ]
    rain, temperature = map(_longest, zip(*weather, strict=True))
    if rain.empty or (kept := _common_horizon(rain)).empty:
        raise source.fault(None, "the reply holds no precipitation", _ASK)
    names = [name for section in sections for name in section.columns]
    if temperature.empty and (unused := [n for n in names if n.startswith("temperature")]):
        raise source.fault(None, f"'{unused[0]}' gives no daily mean temperature", _ASK)
    cut = f"the members in {source.name} differ in length, and only what all cover is used"
    [elevation_m] = documents.numbers(source, "elevation", [place.get("elevation")])
    return Feed(
        kept,
        temperature,
        position=(float(place["longitude"]), float(place["latitude"])),
        elevation_m=elevation_m if np.isfinite(elevation_m) else None,
        utc_offset=offset,
        issued_before=issued + span,
        doubts=(cut,) if kept.value.count() < rain.value.count() else (),
        notes=tuple(
            f"'{member}' has no values, and is left out"
            for member in sorted({*rain.member} - {*kept.member})
        ),
    )


def _local(stamps: list[Any], offset: timedelta) -> pd.DatetimeIndex:
    """A reply keeps one offset throughout, even where the clocks change."""
    if stamps and str(stamps[0]).isdigit():
        return pd.DatetimeIndex(np.array(stamps, "int64").astype("M8[s]")) + offset
    return pd.DatetimeIndex(np.array(stamps, "M8[s]"))


def _weather(
    source: Source, section: Section, rows: pd.DataFrame, offset: timedelta
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A section's rain and temperature. Rain is that of the step before its stamp."""
    columns, step = dict(_columns(source, section)), rows.time.diff().min()
    if step > _DAY:  # weeks or months
        columns = {}
    rain_rows = rows
    if step < _DAY:
        rows = rows.assign(time=rows.time - offset)
        rain_rows, rows = as_steps(rows, at_end=True), as_steps(rows)
    elif pd.isna(step) and not any("precipitation_sum" in name for name in section.columns):
        columns = {}  # a lone hour
    else:
        rain_rows = rows = rows.assign(time=rows.time.dt.round("D"))
    rain = {member: values for (kind, member), values in columns.items() if kind == _RAIN}
    return by_member(rain_rows, rain), by_member(rows, temperatures(columns))


def _columns(source: Source, section: Section) -> Iterator[tuple[tuple[str, str], Floats]]:
    for name, cells in section.columns.items():
        if not (found := _COLUMN.fullmatch(name)) or _OTHER_VARIABLE.search(found[2] or ""):
            continue
        if len(cells) != len(section.columns["time"]):
            raise source.fault(None, f"'{name}' has not one value for each time", _AGAIN)
        quantity, spelling = _QUANTITIES[found[1]], section.units.get(name, "")
        values = documents.numbers(source, name, cells, section.lines)
        if unit := unit_for(spelling, "mm" if quantity == _RAIN else "c"):
            values = unit.convert(values)
        elif not np.isnan(values).all():
            raise source.fault(None, f"'{name}' has the unknown unit '{spelling}'", _AGAIN)
        yield (quantity, found[2] or ""), values


def _longest(candidates: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Steps fit the record's day, so days are taken only if they reach more than a day further."""

    def reach(rows: pd.DataFrame) -> pd.Timestamp:
        given = rows[rows.value.notna()]
        return (given.end + _DAY).fillna(given.time + _DAY).max()

    filled = [rows for rows in candidates if rows.value.notna().any()]
    return max(filled, key=reach, default=candidates[0].iloc[:0])


def _common_horizon(rain: pd.DataFrame) -> pd.DataFrame:
    """The times within every member's first and last value."""
    given = rain[rain.value.notna()]
    times = given.groupby("member").time
    kept = rain[rain.time.between(times.min().max(), times.max().min())]
    return kept[kept.member.isin(given.member.unique())]
