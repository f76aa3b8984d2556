"""One date, or one time of day, as people write it."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

from warehouse.readers.vocabulary import folded, month_of

_CLOCK = re.compile(
    r"[\sT,_]*(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.? ?m\.?)?"
    r"\s*(z|utc|gmt)?\s*(?:([+-]\d\d):?(\d\d)?)?"
    # EST is a zone in America and another in Australia, so such a name gives no offset.
    r"\s*(?-i:[A-Z]{1,3}[SDE]T|MES?Z)?",
    re.I,
)
DATED = r"\d[-/.]\w+[-/.]\d"
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
_EXCEL_EPOCH = datetime(1899, 12, 30)
# A larger number of four digits is one of Excel's day numbers, and no year.
LAST_YEAR = 2200


class Stamp(NamedTuple):
    """`clock` can reach 24 hours. `precision` is month or year for a partial date."""

    day: date
    clock: timedelta = timedelta()
    utc_offset: timedelta | None = None
    precision: str | None = None


def looks_like_one(text: str) -> bool:
    """True for a date that is wrong or cut short too, so that it is not taken for a footer."""
    words = re.findall(r"[a-z]{3,}", _WEEKDAY.sub("", folded(text)))
    if re.match(rf"\d*{DATED}", text):
        return True
    has_digit = re.match(r"(?![(©]).*\d", text)
    return bool(has_digit) and all(month_of(word) or word in ("utc", "gmt") for word in words)


def time_of_day(text: str) -> tuple[timedelta, timedelta | None] | None:
    """With its offset from UTC, if it has one. An empty text is midnight."""
    if not (found := _CLOCK.fullmatch(text or "0:00")):
        return None
    hour, minute, second, half, utc, hours_east, minutes_east = found.groups("")
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    clock = timedelta(hours=hours, minutes=int(minute), seconds=int(second or 0))
    offset = timedelta() if utc else None
    if hours_east:
        minutes = int(hours_east[0] + (minutes_east or "0"))
        offset = timedelta(hours=int(hours_east), minutes=minutes)
    return (clock, offset) if clock <= timedelta(days=1) and int(minute) < 60 else None


def by_layout(text: str, layout: str) -> Stamp | None:
    """A workbook's true dates are still read. A two-digit year is the latest that has been."""
    with suppress(ValueError, re.error):
        at_midnight = re.sub(r"(?<=[\sT])24:?00", lambda hour: hour[0].replace("24", "00"), text)
        moment = datetime.strptime(at_midnight, layout)
        if "%y" in layout and moment.date() > date.today():
            moment = moment.replace(year=moment.year - 100)
        clock = moment.replace(tzinfo=None) - datetime.combine(moment, datetime.min.time())
        has_day, has_month = (re.search(codes, layout) for codes in ("%[dj]", "%[mbB]"))
        precision = None if has_day else "month" if has_month else "year"
        clock = clock if at_midnight == text else timedelta(days=1)
        return Stamp(moment.date(), clock, moment.utcoffset(), precision)
    if not re.match(r"\d{4}-\d\d-\d\d", text) or layout.startswith("%Y-%d"):
        return None
    day, time = by_itself(text[:10], True), time_of_day(text[10:])
    return day._replace(clock=time[0], utc_offset=time[1]) if day and time else None


def by_itself(text: str, day_first: bool) -> Stamp | None:
    with suppress(ValueError, OverflowError):
        return _day(text, day_first) if len(text) <= 60 else None
    return None


def of_excel(text: str) -> Stamp:
    moment = _EXCEL_EPOCH + timedelta(seconds=round(float(text) * 86400))
    if moment > datetime.now():
        raise ValueError("not one of Excel's day numbers")
    return Stamp(moment.date(), moment - datetime.combine(moment, datetime.min.time()))


def _day(text: str, day_first: bool) -> Stamp:
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\b(de|of)\b", "", _WEEKDAY.sub("", folded(text)))
    text = re.sub("[年月日]", " ", text)
    if re.fullmatch(r"\d{5}(\.\d+)?", text):
        return of_excel(text)
    if packed := re.fullmatch(
        r"(\d{4})(\d\d)(\d\d)(?:[t ]?([01]\d|2[0-4]):?([0-5]\d)?(?:00)?|\.0)?", text
    ):
        year, month, day, hour, minute = map(int, packed.groups("0"))
        return _calendar(year, month, day)._replace(clock=timedelta(hours=hour, minutes=minute))
    parts = re.findall(r"\d+|[^\W\d]+", text)
    named = [month_of(part) for part in parts if not part.isdigit()]
    years = [part for part in parts if part.isdigit() and len(part) == 4]
    rest = [int(part) for part in parts if part.isdigit() and len(part) < 3]
    if (
        len(years) != 1
        or len(parts) != 1 + len(named) + len(rest)
        or len(parts) > 3
        or 0 in named
        or len(named) > 1
        or (len(parts) == 1 and int(years[0]) > LAST_YEAR)
    ):
        raise ValueError("not a date")
    # With dots, the day always comes first.
    if not named and parts[0] != years[0] and (day_first or "." in text):
        rest.reverse()
    return _calendar(int(years[0]), *named, *rest)


def _calendar(year: int, month: int = 0, day: int = 0) -> Stamp:
    """Agencies write 00 for a part that is not known."""
    if day and not month:
        raise ValueError("a day without a month")
    precision = None if day else "month" if month else "year"
    return Stamp(date(year, month or 1, day or 1), precision=precision)
