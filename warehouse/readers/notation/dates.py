"""A column of dates and times. The order of day and month is never guessed."""

import re
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute

from warehouse.errors import InputError
from warehouse.hydrology.base import Bools, Ints
from warehouse.readers.clock import Lengths, Times
from warehouse.readers.notation import stamps
from warehouse.readers.notation.stamps import Stamp
from warehouse.readers.sheets.sheet import Sheet

_DAY_AND_CLOCK = r"(?s)^(?P<day>.*?)(?P<clock>[\sTt,_]+\d\d?:\d\d.*)?$"
# Other ways to write a time of day: before the date, after a colon, as 9.30 or 9h30, as 9 AM.
_RESPELLINGS = {
    r"^(\d\d?:\d\d\S*(?: [AP]M)?) +(\d.*)$": r"\2 \1",
    r"^(\w+\d{4}):(\d\d):?(\d\d(?::\d\d)?)$": r"\1 \2:\3",
    r"^(\S{8,10} \d\d?)[h.](\d\d)$": r"\1:\2",
    r"^(\S{8,10} \d\d?) ?([AP]M)$": r"\1:00 \2",
}
_CLOCK_CODES = re.compile(r"[\sT,_]+%[HI]:%M(:%S(\.%f)?)?( ?%p)?( ?%z|Z)?$")
_SHORT_YEAR = re.compile(r"\d\d?(\W+)(\d\d?|[A-Za-z]{3})(\W+)\d\d?|\d{6}")
_CENTURY, _NEAR = np.timedelta64(36525, "D"), np.timedelta64(3 * 365, "D")
RETYPE = "Go back to the original, and import its dates as text."


class Stamps(NamedTuple):
    """The fields of `Stamp` for each distinct text of a column; NaT for no offset."""

    day: Times
    clock: Lengths
    utc_offset: Lengths
    precision: NDArray[Any]


class _Days(NamedTuple):
    """The distinct dates of a column, without their times of day, and each text's among them."""

    sheet: Sheet
    column: int
    texts: list[str]
    codes: Ints

    def rows(self, chosen: list[bool]) -> Bools:
        return self.sheet.spread(self.column, np.array(chosen, dtype=bool)[self.codes])


def parse(sheet: Sheet, column: int) -> Stamps:
    """Dates and times of day are read apart, since a long record has few of either."""
    texts, layout = sheet.texts(column), sheet.source.settings.date_format
    if layout is None and (fast := _iso(texts)):
        return fast
    layout = layout and _CLOCK_CODES.sub("", layout)
    is_whole = layout and re.search("%[HI]", layout)
    parts = (texts, [""] * len(texts)) if is_whole else _apart(texts)
    (day_codes, day_texts), (clock_codes, clock_texts) = (pd.factorize(pd.Index(p)) for p in parts)
    days = _Days(sheet, column, list(day_texts), day_codes)
    found = [stamps.by_layout(text, layout) for text in days.texts] if layout else _as_shown(days)
    clocks = [stamps.time_of_day(text) for text in clock_texts]
    bad = days.rows([stamp is None for stamp in found])
    bad |= sheet.spread(column, np.array([clock is None for clock in clocks])[clock_codes])
    if bad.any():
        raise _unreadable(days, bad)

    day, clock, offset, precision = zip(*filter(None, found), strict=True)
    dates = np.array(day, "M8[D]")
    _refuse_half_converted(days, dates)
    if layout and "%y" in layout:
        _refuse_split_century(days, dates)
    times, offsets = (
        np.array(part, "m8[s]")[clock_codes] for part in zip(*filter(None, clocks), strict=True)
    )
    return Stamps(
        dates[day_codes],
        np.array(clock, "m8[s]")[day_codes] + times,
        np.fmin(np.array(offset, "m8[s]")[day_codes], offsets),
        np.array(precision)[day_codes],
    )


def _apart(texts: pd.Index) -> tuple[Any, Any]:
    for other, usual in _RESPELLINGS.items():
        if texts[:9].str.match(other).any():
            texts = texts.str.replace(other, usual, regex=True)
    whole = pa.array(texts)
    whole = whole.combine_chunks() if isinstance(whole, pa.ChunkedArray) else whole
    found = compute.extract_regex(whole, _DAY_AND_CLOCK)
    return found.field("day").to_pandas(), found.field("clock").to_pandas()


def _iso(texts: pd.Index) -> Stamps | None:
    """The fast way, for the usual spelling."""
    with suppress(pa.ArrowInvalid):
        pa.array(texts[:1]).cast(pa.timestamp("s"))  # failing on them all is slow
        times = pa.array(texts).cast(pa.timestamp("s")).to_numpy()
        days = times.astype("M8[D]")
        unknown = np.full(len(days), np.timedelta64("NaT", "s"))
        return Stamps(days, times - days, unknown, np.full(len(days), None))
    return None


def _as_shown(days: _Days) -> list[Stamp | None]:
    """In the order under which more dates exist, else the one that makes the days consecutive."""
    if serials := _early_serials(days.texts):
        return serials
    by_day = [stamps.by_itself(text, True) for text in days.texts]
    if all(by_day) and any(re.match(r"(1[3-9]|[23]\d)\D", text) for text in days.texts):
        return by_day
    by_month = [
        stamps.by_itself(text, False) if re.match(r"\D*\d\d?\D", text) else stamp
        for text, stamp in zip(days.texts, by_day, strict=True)
    ]
    orders = [by_day, by_month]
    failures = [order.count(None) for order in orders]
    if by_day == by_month or any(failures):
        return orders[failures.index(min(failures))]
    found = [sorted({stamp.day for stamp in order if stamp}) for order in orders]
    consecutive = [(dates[-1] - dates[0]).days == len(dates) - 1 for dates in found]
    if consecutive[0] != consecutive[1]:
        return orders[consecutive.index(True)]
    differs = [a != b for a, b in zip(*orders, strict=True)]
    rows, mark = days.rows(differs), re.findall(r"\d(\D+)\d", days.texts[differs.index(True)])[0]
    cause = f"{days.sheet.quote(rows, days.column)} may have the day or the month first"
    options = (
        f'date_format = "{mark.join(order)}"' for order in (("%d", "%m", "%Y"), ("%m", "%d", "%Y"))
    )
    raise days.sheet.source.choice(days.sheet.line_of(rows), cause, *options)


def _early_serials(texts: list[str]) -> list[Stamp | None]:
    """Before 1927 Excel's day numbers have four digits. One that may be a year is not read."""
    if not all(re.fullmatch(r"\d{3,5}(\.\d+)?", text) for text in texts):
        return []
    numbers = np.array(texts, dtype=float)
    is_early = (numbers > stamps.LAST_YEAR) & (numbers < 10_000)
    if not is_early.any() or (numbers > stamps.LAST_YEAR).mean() <= 0.5:
        return []
    is_daily = len(numbers) > 2 and np.median(np.diff(np.sort(numbers))) <= 1
    return [
        stamps.by_itself(text, True)
        if number >= 10_000
        else (stamps.of_excel(text) if is_daily or number > stamps.LAST_YEAR else None)
        for text, number in zip(texts, numbers, strict=True)
    ]


def _unreadable(days: _Days, bad: Bools) -> InputError:
    sheet, line = days.sheet, days.sheet.line_of(bad)
    cause = f"{sheet.quote(bad, days.column)} is not a date that can be read without doubt"
    text = days.texts[days.codes[sheet.cells[days.column].array.codes[bad.argmax()]]]
    layouts = [] if sheet.source.settings.date_format else _short_layouts(days.texts, text)
    options = [f'date_format = "{layout}"' for layout in layouts]
    if not options:
        remedy = "Correct it, or give its date_format under [[files]] in floodmark.toml."
        return sheet.source.fault(line, cause, remedy)
    cause += f" (a date_format reads years up to {date.today():%y} as 20.., and others as 19..)"
    if len(options) > 1:
        return sheet.source.choice(line, cause, *options)
    return sheet.source.ambiguity(line, cause, *options)


def _short_layouts(texts: list[str], example: str) -> list[str]:
    """The layouts with a two-digit year that fit every date; of those, any that runs day by day."""
    if not (found := _SHORT_YEAR.fullmatch(example)):
        return []
    first, middle, second = found.groups("")
    month = "%b" if middle.isalpha() else "%m"
    orders = [("%d", month, "%y"), (month, "%d", "%y"), ("%y", month, "%d")]
    steady = {}
    for layout in (f"{a}{first}{b}{second}{c}" for a, b, c in orders):
        if all(read := [stamps.by_layout(text, layout) for text in texts]):
            steps = np.diff(np.unique(np.array([s.day for s in read if s], "M8[D]")))
            steady[layout] = np.mean(steps == np.timedelta64(1, "D")) if len(steps) else 0
    best = max(steady.values(), default=0)
    return [layout for layout, share in steady.items() if share == best or best < 0.8]


def _refuse_half_converted(days: _Days, dates: Times) -> None:
    """A spreadsheet makes dates of those that it can read its own way, and leaves the rest."""
    is_iso = np.array([bool(re.match(r"\d{4}-", text)) for text in days.texts])
    is_left = np.array([bool(re.match(r"\d\d?[/.-]\d\d?[/.-]\d", text)) for text in days.texts])
    is_early = dates - dates.astype("M8[M]") < np.timedelta64(12, "D")
    if (
        min(is_iso.sum(), is_left.sum()) > 1
        and is_early[is_iso].all()
        and not is_early[is_left].any()
    ):
        cause = (
            "is a true date, like all up to the 12th, so a spreadsheet has swapped day and month"
        )
        days.sheet.refuse(days.rows(list(is_iso)), days.column, cause, RETYPE)


def _refuse_split_century(days: _Days, dates: Times) -> None:
    """A record that runs through this year's two digits would be torn a century apart."""
    ordered = np.unique(dates)
    around = ordered[0] + _CENTURY - ordered[-1]
    if len(ordered) > 1 and around < _NEAR and around <= np.diff(ordered).max():
        cause = f"would fall in {ordered[0].item().year}, and others in {ordered[-1].item().year}"
        remedy = "Write the years with four digits."
        days.sheet.refuse(days.rows(list(dates == ordered[0])), days.column, cause, remedy)
