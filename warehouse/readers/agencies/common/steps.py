"""Whether a series is daily or finer, where its format allows any step.

Steps of under an hour keep their own times here; `whole_hours` makes hours of them afterwards.
"""

import pandas as pd

from warehouse.readers.agencies.common.cells import refuse
from warehouse.readers.contents import Resolution
from warehouse.readers.sheets.source import Source

HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)

DAILY_OR_HOURLY = "Fetch daily or hourly values, or finer ones."
_STAMP = r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?(Z|[+-]\d\d:?\d\d)?"
_OFFSET = r"(Z|[+-]\d\d:?\d\d)$"
# Noon of a day, from a stamp at its end, within it or at its start.
_TO_MIDDLE = {"end": -DAY / 2, "": 0 * DAY, "start": DAY / 2 - pd.Timedelta(seconds=1)}


def iso_times(source: Source, stamps: pd.Series, marks: str = "") -> tuple[pd.Series, Resolution]:
    """Days by the local clock, or finer steps in UTC.

    If a clock time `marks` the "start" or "end" of 24 hours, they go to the day that has most.
    """
    local = pd.to_datetime(
        stamps.str.replace(_OFFSET, "", regex=True), format="ISO8601", errors="coerce", utc=True
    ).dt.tz_localize(None)
    refuse(source, stamps, local.isna() | ~stamps.str.fullmatch(_STAMP), "is not a date")
    if resolution_of(source, stamps, local) is Resolution.DAY:
        clocked = stamps.str.contains(r"[T ]\d")
        return local.mask(clocked, local + _TO_MIDDLE[marks]).dt.normalize(), Resolution.DAY
    utc = pd.to_datetime(stamps, format="ISO8601", errors="coerce", utc=True)
    refuse(source, stamps, utc.isna(), "is not a time")
    return utc.dt.tz_localize(None), Resolution.HOUR


def resolution_of(source: Source, stamps: pd.Series, times: pd.Series) -> Resolution:
    """HOUR for steps of an hour or less. Refuses steps of several hours and of months."""
    steps = times.drop_duplicates().sort_values().diff().reindex(times.index)
    shortest = steps.min()
    # A clock change makes a day of 23 hours.
    if shortest < DAY - HOUR:
        wrong = (steps == shortest) & (shortest > HOUR + pd.Timedelta(minutes=2))
        refuse(source, stamps, wrong, "is not an hour or a day after the last", DAILY_OR_HOURLY)
        return Resolution.HOUR
    if shortest >= 28 * DAY:
        cause = "is a month or more after the last, like all the others"
        refuse(source, stamps, steps == shortest, cause, DAILY_OR_HOURLY)
    return Resolution.DAY
