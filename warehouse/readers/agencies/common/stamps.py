"""From a column of time stamps to the days or hours that its values belong to."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import pandas as pd
import pyarrow as pa
from pyarrow import compute

from warehouse.readers.agencies.common.cells import refuse
from warehouse.readers.agencies.common.steps import DAILY_OR_HOURLY, DAY, HOUR, resolution_of
from warehouse.readers.contents import HOUR_END, Resolution
from warehouse.readers.notation import dates
from warehouse.readers.series import summer_time
from warehouse.readers.sheets.sheet import from_rows
from warehouse.readers.sheets.source import Source

# Which end of its step a stamp marks; empty for an instant, or if the format does not say.
Stamped = Literal["", "start", "end"]
UTC = pd.Timedelta(0)

_STAMP = (
    r"(?i)^(?P<day>.*?)(?:[T ,]+(?P<clock>\d\d?:\d\d(?::\d\d)?(?:\.\d+)?(?: *[ap]m)?)"
    r" ?(?P<offset>Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$"
)
# Noon of a day, from a stamp at its end, within it or at its start.
_TO_MIDDLE = {"end": -DAY / 2, "": 0 * DAY, "start": DAY / 2 - pd.Timedelta(seconds=1)}
_SHORT_YEARS = ("%m/%d/%y", "%d/%m/%y", "%y/%m/%d")


@dataclass(frozen=True)
class Stamps:
    """`texts` are for messages. `offset` is from UTC: one for all rows, one a row, or unknown.

    A `step` is given where the format fixes it, and otherwise follows from the times.
    """

    texts: pd.Series
    local: pd.Series
    offset: pd.Series | pd.Timedelta | None = None
    step: Resolution | None = None

    def only(self, rows: pd.Series) -> "Stamps":
        offset = self.offset[rows] if isinstance(self.offset, pd.Series) else self.offset
        return Stamps(self.texts[rows], self.local[rows], offset, self.step)


def of_days(days: pd.Series) -> Stamps:
    """For a format of daily values."""
    return Stamps(days, days, step=Resolution.DAY)


def of_hours(times: pd.Series, offset: pd.Series | pd.Timedelta = UTC) -> Stamps:
    """For a format of hourly or finer values, on a clock without summer time."""
    return Stamps(times, times, offset, Resolution.HOUR)


def written(
    source: Source,
    texts: pd.Series,
    offset: pd.Series | pd.Timedelta | None = None,
    is_logger: bool = False,
) -> Stamps:
    """In any spelling, since a computer's settings or a spreadsheet may have chosen it.

    An offset in the texts comes before the one given. A logger's years may have two digits.
    """
    with suppress(pa.ArrowInvalid):  # the fast way, for the usual spelling
        pa.array(texts[:1], pa.string()).cast(pa.timestamp("us"))  # failing on them all is slow
        times = pa.array(texts, pa.string()).cast(pa.timestamp("us")).to_pandas()
        return Stamps(texts, times.set_axis(texts.index), offset)
    parts = compute.extract_regex(pa.array(texts, pa.string()), _STAMP)
    day, clock, zone = (
        pd.Series(compute.struct_field(parts, name), dtype="str").fillna("").set_axis(texts.index)
        for name in ("day", "clock", "offset")
    )
    local = _days(source, day, is_logger) + _each(clock, _time_of_day)
    refuse(source, texts, local.isna(), "is not a date")
    if (zone != "").any():
        offset = _each(zone, utc_offset)
        refuse(source, texts, offset.isna(), "has no UTC offset, and other times have")
    return Stamps(texts, local, offset)


def utc_offset(text: str) -> pd.Timedelta | None:
    """From Z, -05:00, UTC+1 or a heading such as 'Date Time, GMT-05:00'."""
    if found := re.search(r"(?:^|UTC|GMT) ?([+-])(\d\d?):?(\d\d)?\b", text):
        return int(f"{found[1]}1") * pd.Timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
    return UTC if re.search(r"^Z$|\b(UTC|GMT)0?\b(?!/)", text, re.I) else None


def placed(source: Source, stamps: Stamps, stamped: Stamped) -> dict[str, Any]:
    """The time, resolution and date_precision of one station's series, for `readings`.

    A day's value goes to the local day that has most of its 24 hours.
    """
    if stamps.step is Resolution.DAY:
        return {"time": stamps.local.dt.normalize()}
    stamped = source.settings.stamped or stamped
    if (stamps.step or _step(source, stamps)) is Resolution.DAY:
        shift = _TO_MIDDLE[stamped or ("start" if _are_midnights_in_utc(stamps) else "")]
        has_clock = stamps.texts.str.contains(r"\d:\d\d|^\d{12}")
        return {"time": stamps.local.mask(has_clock, stamps.local + shift).dt.normalize()}
    return {
        "time": _standard(source, stamps)
        if stamps.offset is None
        else stamps.local - stamps.offset,
        "resolution": Resolution.HOUR.value,
        "date_precision": HOUR_END if stamped == "end" else None,
    }


def _step(source: Source, stamps: Stamps) -> Resolution:
    times = stamps.local.drop_duplicates()
    steps = times.sort_values().diff()
    if len(times) > 3 and 1.5 * DAY < steps.min() < 28 * DAY:
        cause = "is several days after the last, like all the others"
        refuse(source, stamps.texts[steps.index], steps.notna(), cause, DAILY_OR_HOURLY)
    # An observer does not come at the same minute each morning.
    if len(times) > 2 and times.dt.normalize().is_unique and 12 * HOUR < steps.min() < DAY:
        return Resolution.DAY
    return resolution_of(source, stamps.texts, stamps.local)


def _are_midnights_in_utc(stamps: Stamps) -> bool:
    """Databases in Europe give the start of a day as 22:00 or 23:00 of the day before."""
    if stamps.offset is None or not pd.Series(stamps.offset == UTC).all():
        return False
    return bool((stamps.local - stamps.local.dt.normalize()).isin([22 * HOUR, 23 * HOUR]).any())


def _standard(source: Source, stamps: Stamps) -> pd.Series:
    """The clock's own time, less any summer time."""
    times = stamps.local.to_numpy("M8[s]")
    if not (zone := source.settings.timezone or summer_time.summer_time_rule(times)):
        return stamps.local
    standard = pd.Series(summer_time.standard_time(times, zone), stamps.local.index)
    cause = f"is a time that the clocks of {zone} skipped"
    refuse(source, stamps.texts, standard.isna(), cause, "Check timezone.")
    return standard


def _each(texts: pd.Series, parse: Callable[[str], pd.Timedelta | None]) -> pd.Series:
    places, distinct = pd.factorize(texts)
    return pd.Series(pd.to_timedelta(list(map(parse, distinct))).as_unit("us")[places], texts.index)


def _time_of_day(text: str) -> pd.Timedelta | None:
    hour, minute, second = [*map(float, re.findall(r"[\d.]+", text)), 0, 0, 0][:3]
    if half := re.search("[ap]", text.lower()):
        hour = hour % 12 + 12 * (half[0] == "p")
    time = pd.Timedelta(seconds=hour * 3600 + minute * 60 + second)
    return time if time <= DAY and minute < 60 and second < 60 else None


def _days(source: Source, texts: pd.Series, is_logger: bool) -> pd.Series:
    """NaT for what is no full date."""
    distinct, layout = texts.drop_duplicates(), source.settings.date_format
    is_iso = distinct.str.fullmatch(r"\d{4}[-/]\d\d[-/]\d\d")
    if distinct.index.dtype != "int64" or (is_iso | (distinct == "")).all():
        iso = distinct.where(is_iso).str.replace("/", "-")
        days = pd.to_datetime(iso, format="%Y-%m-%d", errors="coerce")
    elif is_logger and not layout and distinct.str.fullmatch(r"\d\d?[-/.]\d\d?[-/.]\d\d").all():
        days = _with_short_years(source, distinct)
    else:
        days = _as_in_a_table(source, distinct)
    return pd.Series(days.to_numpy("M8[us]")[pd.Index(distinct).get_indexer(texts)], texts.index)


def _as_in_a_table(source: Source, texts: pd.Series) -> pd.Series:
    layout = re.sub(r"[T ,]+%[HI].*", "", source.settings.date_format or "") or None
    dated = replace(source, settings=source.settings.model_copy(update={"date_format": layout}))
    refuse(source, texts, ~texts.str.match(r"\w+\W+\w+\W+\w|\d{8}$"), "is not a date")
    sheet = from_rows(dated, [["date"]], {line: [text] for line, text in texts.items()}, ".")
    found = dates.parse(sheet, 0)
    days = pd.Series(found.day.astype("M8[us]")).where(pd.isna(found.precision))
    return pd.Series(sheet.spread(0, days), sheet.cells.index).reindex(texts.index)


def _with_short_years(source: Source, texts: pd.Series) -> pd.Series:
    """The order under which the dates exist and lie closest: a logger records without pause."""
    slashed = texts.str.replace(r"\W", "/", regex=True)
    orders = {at: pd.to_datetime(slashed, format=at, errors="coerce") for at in _SHORT_YEARS}
    fewest = min(days.isna().sum() for days in orders.values())
    spans = {at: d.max() - d.min() for at, d in orders.items() if d.isna().sum() == fewest}
    best, *others = sorted(spans, key=spans.__getitem__)
    rivals = [at for at in others if spans[at] <= 2 * spans[best]]
    if not fewest and any(not orders[at].equals(orders[best]) for at in rivals):
        mark = texts.iloc[0].strip("0123456789")[0]
        choices = " or ".join(f'"{layout.replace("/", mark)}"' for layout in (best, *rivals))
        cause = f"'{texts.iloc[0]}' may have its day, month and year in another order"
        remedy = f"Give its date_format under [[files]] in floodmark.toml: {choices}."
        raise source.fault(int(texts.index[0]), cause, remedy)
    return orders[best]
