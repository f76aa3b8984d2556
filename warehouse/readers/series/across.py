"""Tables with days, months, years or hours across, as in yearbooks, turned into a row a value."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from warehouse.readers import headings
from warehouse.readers.notation import dates
from warehouse.readers.series import preamble
from warehouse.readers.series.measures import described
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.vocabulary import month_of

_NUMBERED = re.compile(r"([^\d]*?)[\s_.]*(\d{1,4})(h|:00(?::00)?|\.0?|st|nd|rd|th)?", re.I)
_YEAR = re.compile(r"\b(?:1[89]|20)\d\d\b")
_FEWEST_MONTHS = 3


class Across(NamedTuple):
    """`parts` gives each column's day, month, year or hour, and `prefix` what stands before it."""

    role: str
    parts: dict[int, int]
    prefix: str = ""


def unfolded(sheet: Sheet, roles: dict[str, int], units: list[str]) -> tuple[Sheet, list[str]]:
    """The sheet and its units as they are, if nothing runs across."""
    if not (across := _months(sheet, roles) or _numbers(sheet, roles)):
        return sheet, units
    block_years = None
    if across.role in ("day", "month") and not roles.keys() & {"year", "water_year"}:
        sheet, block_years = _in_blocks(sheet)
    keys = {role: sheet.cells[c].astype("str") for role, c in roles.items() if role != "value"}
    if block_years is not None:
        keys["year"] = block_years
    for role in {"year", "water_year", "month"} & keys.keys():  # merged cells
        keys[role] = keys[role].replace("", None).ffill().fillna("")
    if across.role == "day" and "date" in keys:
        months = _months_of(sheet, roles["date"])
        if months is None:
            return sheet, units
        del keys["date"]
        keys |= {"year": months.year.astype("str"), "month": months.month.astype("str")}
    if across.role == "month" and "date" in keys and "day" not in keys:
        keys["day"] = keys.pop("date")
    if across.role == "month" and not (
        "day" in keys and sheet.has_numbers(roles.get("day", roles.get("date", 0)))
    ):
        cause = "it has a column for each month and no days, so the values are monthly"
        remedy = "Give one flood a row." if sheet.source.is_among_peaks else "Give daily values."
        raise sheet.header_fault(cause, remedy)

    count, columns = len(across.parts), list(across.parts)
    long = {role: np.repeat(np.asarray(texts), count) for role, texts in keys.items()}
    long[across.role] = np.tile([str(part) for part in across.parts.values()], len(sheet.cells))
    if across.role in ("day", "month"):
        long["year"] = _years(sheet, across, long)
    value = across.prefix if described(across.prefix) else "value"
    long[value] = sheet.cells[columns].astype("str").to_numpy().ravel()
    cells = pd.DataFrame(dict(enumerate(long.values())), np.repeat(sheet.cells.index, count))
    stated = " or ".join(dict.fromkeys(filter(None, (units[column] for column in columns))))
    sheet = replace(
        sheet, header=list(long), cells=cells.astype("str").astype("category"), owners={}
    )
    return sheet, [""] * (len(long) - 1) + [stated]


def _in_blocks(sheet: Sheet) -> tuple[Sheet, pd.Series | None]:
    """A yearbook repeats its titles for each year. Gives the other rows, and their years."""
    if not (first := preamble.year_of(sheet)):
        return sheet, None
    titles = {_YEAR.sub("", " ".join(filter(None, row))) for row in sheet.above}
    lines = {line: " ".join(filter(None, row)) for line, *row in sheet.cells.itertuples()}
    repeats = {line: text for line, text in lines.items() if _YEAR.sub("", text) in titles}
    said = {**sheet.subtitles, **repeats}
    years = {line: found[0] for line, text in sorted(said.items()) if (found := _YEAR.search(text))}
    sheet = sheet.only(~sheet.cells.index.isin(repeats))
    return sheet, pd.Series({0: first} | years).reindex(sheet.cells.index, method="ffill")


def _months(sheet: Sheet, roles: dict[str, int]) -> Across | None:
    """Names of months in their order. A station may be called May, but its neighbours are not."""
    found = {c: month for c, h in enumerate(sheet.header) if (month := month_of(headings.bare(h)))}
    is_run = len(found) >= _FEWEST_MONTHS and (np.diff(list(found.values())) % 12 == 1).all()
    is_dated = "date" in roles and not sheet.texts(roles["date"]).str.fullmatch(r"\d\d?").all()
    return Across("month", found) if is_run and not is_dated and "month" not in roles else None


def _numbers(sheet: Sheet, roles: dict[str, int]) -> Across | None:
    groups: dict[str, dict[int, int]] = {}
    marks = ""
    for column, heading in enumerate(sheet.header):
        is_set = headings.meaning(sheet.source.settings.columns, heading)
        if (found := _NUMBERED.fullmatch(heading)) and not is_set:
            groups.setdefault(found[1], {})[column] = int(found[2])
            marks += found[3] or ""
    has_day = bool(roles.keys() & {"date", "day"})
    for prefix, parts in groups.items():
        numbers = sorted(parts.values())
        is_clock = bool(re.search("[h:]", marks) or re.fullmatch(r"(?i)h|hr|hour|hora", prefix))
        if numbers == [*range(1, 32)] and "day" not in roles and roles.keys() & {"month", "date"}:
            return Across("day", parts, prefix)
        if numbers == [*range(1, 13)] and "day" in roles and not roles.keys() & {"month", "date"}:
            return Across("month", parts, prefix)
        is_hours = numbers == [*range(24)] or (numbers == [*range(1, 25)] and is_clock)
        if is_hours and has_day and not roles.keys() & {"hour", "time"}:
            return Across("hour", parts, prefix)
        is_years = numbers[0] > 1700 and numbers[-1] < 2200 and not roles.keys() & {"year", "date"}
        if is_years and ({"month", "day"} <= roles.keys() or "day_of_year" in roles):
            return Across("year", parts, prefix)
    return None


def _months_of(sheet: Sheet, column: int) -> pd.DatetimeIndex | None:
    """None unless each row is dated by a month alone, or by its first day."""
    if sheet.texts(column).str.fullmatch(r"0?1/\d\d?/\d{4}").all():
        return pd.DatetimeIndex(
            pd.to_datetime(sheet.cells[column].astype("str"), format="%d/%m/%Y")
        )
    days = dates.parse(sheet, column).day
    is_monthly = (days == days.astype("M8[M]")).all()
    return pd.DatetimeIndex(sheet.spread(column, days)) if is_monthly else None


def _years(sheet: Sheet, across: Across, long: dict[str, np.ndarray]) -> np.ndarray:
    """Months that run from autumn to autumn need both years, as in 1990/91."""
    is_water_year = "year" not in long and "water_year" in long
    written = long.pop("water_year", None) if is_water_year else long.get("year")
    if written is None:
        if not (year := preamble.year_of(sheet)):
            cause = f"it has {across.role}s across, and nothing gives their year"
            raise sheet.header_fault(cause, "Add a column year.")
        written = np.full(len(long[across.role]), year)
    months, years = list(across.parts.values()), pd.Series(written, dtype="str")
    wraps = across.role == "month" and months != sorted(months)
    if wraps and years.str.fullmatch(r"\d{4}\W\d\d(\d\d)?").all():
        return (years.str[:4].astype(int) + (long["month"].astype(int) < months[0])).to_numpy()
    if wraps or is_water_year:
        cause = "its years are water years, so the calendar year of a month is not certain"
        raise sheet.header_fault(cause, "Give calendar years, or with months across both: 1990/91.")
    return written
