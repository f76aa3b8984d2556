"""When each row of a record table was measured, and whether it is of a day or an hour."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from warehouse.hydrology.base import Bools, Floats, Ints
from warehouse.readers import clock
from warehouse.readers.clock import DAY, HOUR, Times
from warehouse.readers.contents import HOUR_END
from warehouse.readers.headings import snake
from warehouse.readers.notation import dates
from warehouse.readers.series import false_series, summer_time
from warehouse.readers.series.key_columns import columns_with_dates
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.sheets.source import toml_text
from warehouse.readers.vocabulary import month_of

_FEWEST_HOURS = 12
_NO_TIME = np.timedelta64(0, "s")


class Timing(NamedTuple):
    """`series` are the positions of each station's rows."""

    time: Times
    is_hourly: Bools
    precision: pd.Categorical
    notes: list[str]
    series: Sequence[Ints] = ()

    def hours(self) -> Floats:
        """How long each row's value lasts."""
        found = np.full(len(self.time), 24.0)
        for rows in self.series:
            if self.is_hourly[rows[0]]:
                times = clock.on_the_hour(self.time[rows])
                found[rows] = clock.lengths(times, self.precision[rows[0]] == HOUR_END) / HOUR
        return found


def date_column(sheet: Sheet, roles: dict[str, int]) -> int:
    """The column whose cell shows whether a row holds data."""
    has_parts = "date" not in roles and bool(roles.keys() & {"month", "day_of_year"})
    order = ("date", "time", "year", "water_year", "day", "from_year", "month")
    for role in ("year", "water_year") * has_parts + order:
        if role in roles:
            return roles[role]
    cause = f"no column among {sheet.listed} is known to hold the date"
    likely = [sheet.header[column] for column in columns_with_dates(sheet)] or sheet.header[:1]
    options = (f'columns = {{ {toml_text(heading)} = "date" }}' for heading in likely)
    raise sheet.source.choice(sheet.header_line, cause, *options)


def has_no_such_day(sheet: Sheet, roles: dict[str, int]) -> Bools:
    """Rows such as 31 June, which fill a table of whole months."""
    if "date" in roles or not {"year", "month", "day"} <= roles.keys():
        return np.zeros(len(sheet.cells), dtype=bool)
    year, day = (
        sheet.spread(roles[role], pd.to_numeric(sheet.texts(roles[role]), errors="coerce"))
        for role in ("year", "day")
    )
    texts = sheet.texts(roles["month"]).str.removesuffix(".0")
    month = sheet.spread(roles["month"], [int(t) if t.isdecimal() else month_of(t) for t in texts])
    is_leap = (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    last = np.where(month == 2, 28 + is_leap, np.where(np.isin(month, (4, 6, 9, 11)), 30, 31))
    return (day > last) & (day <= 31) & np.isfinite(year)


def timing_of(sheet: Sheet, roles: dict[str, int], stations: Any, of_peaks: bool) -> Timing:
    """`stations` labels the rows, since each station may have its own step."""
    sheet, column = _with_one_stamp_column(sheet, roles, of_peaks)
    stamps = dates.parse(sheet, column)
    time = sheet.spread(column, stamps.day.astype("M8[s]"))
    precision = pd.Categorical(stamps.precision).take(sheet.cells[column].cat.codes.to_numpy())
    is_hourly = np.zeros(len(time), dtype=bool)
    notes: list[str] = []
    if of_peaks:
        return Timing(time, is_hourly, precision, notes)
    cause = "is not a full date, so the values seem to be monthly or yearly"
    sheet.refuse(pd.notna(precision), column, cause, "Give the day.")
    local = sheet.spread(column, stamps.day + stamps.clock)
    offsets, has_clock = sheet.spread(column, stamps.utc_offset), stamps.clock.any()
    series = list(pd.Series(local).groupby(stations, observed=True).indices.values())
    for rows in series:
        false_series.refuse_disorder(sheet, column, time[rows].astype("M8[D]"), rows)
        if has_clock:
            is_hourly[rows] = _is_hourly(sheet, local[rows], time[rows], rows)
            step = _hours if is_hourly[rows[0]] else _days
            time[rows], note = step(sheet, local[rows], offsets[rows], rows)
            notes += [note] if note and note not in notes else []
    if not is_hourly.any():
        false_series.refuse_spans(sheet, column, local)
    if (stamps.clock == DAY).any():
        time -= DAY * (sheet.spread(column, stamps.clock == DAY) & ~is_hourly)
        precision = pd.Categorical.from_codes(is_hourly - 1, [HOUR_END])
        notes += ["24:00 occurs, so a time marks the end of its step"] * bool(is_hourly.any())
    return Timing(time, is_hourly, precision, notes, series)


def _with_one_stamp_column(
    sheet: Sheet, roles: dict[str, int], of_peaks: bool
) -> tuple[Sheet, int]:
    """The parts of a date and its time of day, joined as text in the date's column."""
    column = date_column(sheet, roles)
    clocks = [role for role in ("time", "hour") if roles.get(role, column) != column]
    if of_peaks or sheet.texts(column).str.contains(r"[1-9]0?:\d\d|:\d?[1-9]").mean() > 0.5:
        clocks = []
    is_in_parts = column in (roles.get("year"), roles.get("water_year"))
    if not (clocks or is_in_parts):
        return sheet, column
    stamp = _date_from_parts(sheet, roles) if is_in_parts else sheet.cells[column].astype("str")
    if clocks:
        day = stamp.str.replace(r"[ T]00?:00(:00(\.0+)?)?$", "", regex=True)
        stamp = (day + " " + _time_of_day(sheet, roles, clocks[0])).str.strip()
    cells = sheet.cells.copy(deep=False)
    cells[column] = stamp.astype("category").array
    return replace(sheet, cells=cells), column


def _date_from_parts(sheet: Sheet, roles: dict[str, int]) -> pd.Series:
    column = date_column(sheet, roles)
    year = _text(sheet, column)
    if "year" not in roles and roles.keys() & {"month", "day_of_year"}:
        cause = f"'{sheet.header[column]}' is a water year, which does not give a month's own year"
        raise sheet.header_fault(cause, "Add a column of calendar years, or of dates.")
    if "month" in roles:
        parts = [_text(sheet, roles[r]).replace("", "0") for r in ("month", "day") if r in roles]
        return reduce(lambda whole, part: whole + "-" + part, parts, year)
    if "day_of_year" in roles:
        stamp = year + "-" + _text(sheet, roles["day_of_year"])
        found = pd.to_datetime(stamp, format="%Y-%j", errors="coerce").dt.strftime("%Y-%m-%d")
        is_wrong = ~(found.str[:4] == year).to_numpy()
        sheet.refuse(is_wrong, roles["day_of_year"], "is no day of its year", "Correct it.")
        return found
    # 2000/01 would pass for January 2000.
    is_span = year.str.fullmatch(r"\d{4}\W\d\d(\d\d)?").to_numpy()
    if is_span.all():
        sheet.refuse(is_span, column, "may span two years", "Give the date, or one year.")
    return year


def _time_of_day(sheet: Sheet, roles: dict[str, int], role: str) -> pd.Series:
    """From 9:30, 0930, or 9 with or without a column of minutes."""
    minute = _text(sheet, roles["minute"]).str.zfill(2) if "minute" in roles else "00"
    hours = _text(sheet, roles[role]).str.replace(r"^(1899|1900)-\S+ ", "", regex=True)  # Excel's
    if sheet.texts(roles[role]).str.fullmatch(r"\d{3,4}(\.0)?").any():
        hours = hours.mask(hours.str.isdigit(), hours.str.zfill(4))
        hours = hours.str.replace(r"^(\d\d)(\d\d)$", r"\1:\2", regex=True)
    return hours.where(hours.str.contains(":|^$"), hours + ":" + minute)


def _text(sheet: Sheet, column: int) -> pd.Series:
    texts = sheet.texts(column).str.removesuffix(".0")
    return pd.Series(texts.take(sheet.cells[column].array.codes), sheet.cells.index)


def _days(sheet: Sheet, local: Times, offsets: Any, rows: Any) -> tuple[Times, str | None]:
    """The dates as written, unless they are local midnights on another clock."""
    days, zone = local.astype("M8[D]"), sheet.source.settings.timezone
    is_utc, clocks = (offsets == _NO_TIME).all(), set((local - days) / HOUR)
    if is_utc and zone:
        there = pd.DatetimeIndex(local, tz="UTC").tz_convert(zone).tz_localize(None)
        return there.to_numpy().astype("M8[D]"), f"times in UTC go to their days in {zone}"
    if clocks == {0, 23} or (is_utc and clocks in ({22, 23}, {21, 22})):
        note = "the times are local midnights, with and without summer time, and go to those days"
        return (local + DAY // 2).astype("M8[D]"), note
    if is_utc and len(clocks) < 3 and max(clocks) > 12 and all(c % 0.5 == 0 for c in clocks):
        cause = (
            "the days are stamped late in UTC, which may be the next day's midnight further east"
        )
        options = ('timezone = "UTC"  # the dates are right', 'timezone = "Asia/Tokyo"  # or yours')
        raise sheet.source.choice(int(sheet.cells.index[rows[0]]), cause, *options)
    return days, None


def _is_hourly(sheet: Sheet, local: Times, days: Times, rows: Any) -> bool:
    """True for finer steps too, and for days that are followed by hours."""
    step = clock.usual_step(local)
    if step is None:  # one stamp: only its heading can tell
        return bool(local[0] != days[0]) and "time" in map(snake, sheet.header)
    times = clock.distinct(local)[0]
    if len(pd.unique(days)) == len(times) > 2:
        return False
    if step > 20 * HOUR:
        return bool((np.diff(times) <= HOUR).sum() >= _FEWEST_HOURS)
    if step > HOUR and (len(times) > 3 or step % HOUR):
        cause = f"the times are mostly {step / HOUR:.3g} hours apart"
        remedy = "Give daily or hourly values, or finer ones."
        raise sheet.source.fault(int(sheet.cells.index[rows[0]]), cause, remedy)
    return True


def _hours(sheet: Sheet, local: Times, offsets: Any, rows: Any) -> tuple[Times, str | None]:
    zone, unknown = sheet.source.settings.timezone, np.isnat(offsets)
    if not unknown.any():
        return local - offsets, "times have an offset, and are stored in UTC"
    if not unknown.all():
        line = int(sheet.cells.index[rows[unknown.argmax()]])
        raise sheet.source.fault(line, "this time has no UTC offset and others have", "Add it.")
    if not (zone := zone or summer_time.summer_time_rule(local)):
        return local, None
    standard = summer_time.standard_time(local, zone)
    if np.isnat(standard).any():
        line = int(sheet.cells.index[rows[np.isnat(standard).argmax()]])
        raise sheet.source.fault(line, f"the clocks of {zone} skipped this time", "Check timezone.")
    return standard, f"the clock changes as in {zone}; times are stored without summer time"
