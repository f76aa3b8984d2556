"""When each row of a record table was measured, and whether it is of a day or an hour."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from warehouse.hydrology.base import Bools, Floats
from warehouse.readers import clock
from warehouse.readers.clock import HOUR
from warehouse.readers.contents import HOUR_END
from warehouse.readers.headings import snake
from warehouse.readers.notation import dates
from warehouse.readers.notation.dates import Times
from warehouse.readers.series import summer_time
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.sheets.source import toml_text

_DAY = np.timedelta64(1, "D")
_FEWEST_MONTHS = 6
_FEWEST_HOURS = 12


class Timing(NamedTuple):
    time: Times
    is_hourly: Bools
    precision: pd.Categorical
    notes: list[str]

    def hours(self, stations: Any) -> Floats:
        """How long each row's value lasts."""
        found = np.full(len(self.time), 24.0)
        for rows in pd.Series(found).groupby(stations, observed=True).indices.values():
            if self.is_hourly[rows[0]]:
                times = clock.on_the_hour(self.time[rows])
                found[rows] = clock.lengths(times, self.precision[rows[0]] == HOUR_END) / HOUR
        return found


def date_column(sheet: Sheet, roles: dict[str, int]) -> int:
    """The column whose cell shows whether a row holds data."""
    if "date" not in roles and {"year", "month"} <= roles.keys():
        return roles["year"]
    for role in ("date", "time", "year", "day", "from_year"):
        if role in roles:
            return roles[role]
    cause = f"no column among {sheet.listed} is known to hold the date"
    setting = f'columns = {{ {toml_text(sheet.header[0])} = "date" }}'
    raise sheet.source.ambiguity(sheet.header_line, cause, setting)


def timing_of(sheet: Sheet, roles: dict[str, int], stations: Any, of_peaks: bool) -> Timing:
    """`stations` labels the rows, since each station may have its own step."""
    sheet, column = _with_one_stamp_column(sheet, roles)
    stamps = dates.parse(sheet, column)
    partial = pd.notna(stamps.precision)
    if not of_peaks:
        sheet.refuse(sheet.spread(column, partial), column, "is not a full date", "Give the day.")
        _refuse_months(sheet, np.unique(stamps.day))
    time = sheet.spread(column, stamps.day.astype("M8[s]"))
    is_hourly, notes = np.zeros(len(time), dtype=bool), []
    if not of_peaks and stamps.clock.any():
        local = sheet.spread(column, stamps.day + stamps.clock)
        offsets = sheet.spread(column, stamps.utc_offset)
        for rows in pd.Series(local).groupby(stations, observed=True).indices.values():
            if _is_hourly(sheet, local[rows], time[rows], rows):
                is_hourly[rows] = True
                time[rows], note = _hours(sheet, local[rows], offsets[rows], rows)
                notes += [note] if note and note not in notes else []
    precision = pd.Categorical(stamps.precision).take(sheet.cells[column].cat.codes.to_numpy())
    if (stamps.clock == _DAY).any() and is_hourly.any():
        precision = pd.Categorical.from_codes(is_hourly - 1, [HOUR_END])
        notes.append("24:00 occurs, so a time marks the end of its step")
    return Timing(time, is_hourly, precision, notes)


def _with_one_stamp_column(sheet: Sheet, roles: dict[str, int]) -> tuple[Sheet, int]:
    """The parts of a date and its time of day, joined as text in the date's column."""
    column = date_column(sheet, roles)
    clocks = [role for role in ("time", "hour") if roles.get(role, column) != column]
    is_in_parts = column == roles.get("year")
    if not (clocks or is_in_parts):
        return sheet, column
    stamp = _date_from_parts(sheet, roles) if is_in_parts else sheet.cells[column].astype("str")
    if clocks:
        day = stamp.str.replace(r"[ T]00:00(:00(\.0+)?)?$", "", regex=True)
        stamp = (day + " " + _time_of_day(sheet, roles, clocks[0])).str.strip()
    cells = sheet.cells.copy(deep=False)
    cells[column] = stamp.astype("category")
    return replace(sheet, cells=cells), column


def _date_from_parts(sheet: Sheet, roles: dict[str, int]) -> pd.Series:
    year = _text(sheet, roles["year"])
    if "month" in roles:
        parts = [_text(sheet, roles[r]).replace("", "0") for r in ("month", "day") if r in roles]
        return year.str.cat(parts, "-")
    if "day_of_year" in roles:
        stamp = year + "-" + _text(sheet, roles["day_of_year"])
        found = pd.to_datetime(stamp, format="%Y-%j", errors="coerce").dt.strftime("%Y-%m-%d")
        is_wrong = ~(found.str[:4] == year).to_numpy()
        sheet.refuse(is_wrong, roles["day_of_year"], "is no day of its year", "Correct it.")
        return found
    # 2000/01 would pass for January 2000.
    is_span = year.str.fullmatch(r"\d{4}\W\d\d(\d\d)?").to_numpy()
    if is_span.all():
        sheet.refuse(is_span, roles["year"], "may span two years", "Give the date, or one year.")
    return year


def _time_of_day(sheet: Sheet, roles: dict[str, int], role: str) -> pd.Series:
    """From 9:30, 0930, or 9 with or without a column of minutes."""
    minute = _text(sheet, roles["minute"]).str.zfill(2) if "minute" in roles else "00"
    hours = _text(sheet, roles[role]).str.replace(r"^(\d\d?)(\d\d)$", r"\1:\2", regex=True)
    return hours.where(hours.str.contains(":|^$"), hours + ":" + minute)


def _text(sheet: Sheet, column: int) -> pd.Series:
    return sheet.cells[column].astype("str").str.removesuffix(".0")


def _refuse_months(sheet: Sheet, days: Times) -> None:
    """A month's total under its first or last day would pass for a storm."""
    for edge in (days, days + _DAY):
        if len(days) >= _FEWEST_MONTHS and (edge == edge.astype("M8[M]")).all():
            cause = "the dates are whole months apart, so the values seem to be monthly"
            raise sheet.header_fault(cause, "Give daily or hourly values.")


def _is_hourly(sheet: Sheet, local: Times, days: Times, rows: Any) -> bool:
    """True for finer steps too, and for days that are followed by hours."""
    step = clock.usual_step(local)
    if step is None:  # one stamp: only its heading can tell
        return bool(local[0] != days[0]) and "time" in map(snake, sheet.header)
    if len(np.unique(days)) == len(np.unique(local)) > 2:
        return False
    if step > 20 * HOUR:
        return bool((np.diff(np.unique(local)) <= HOUR).sum() >= _FEWEST_HOURS)
    if step > HOUR and (len(rows) > 3 or step % HOUR):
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
