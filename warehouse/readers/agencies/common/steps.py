"""Whether a series is daily or finer, where its format allows any step.

Steps of under an hour keep their own times here; `whole_hours` makes hours of them afterwards.
"""

import pandas as pd

from warehouse.readers.agencies.common.cells import refuse
from warehouse.readers.contents import Resolution
from warehouse.readers.sheets.source import Source

HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)

DAILY_OR_HOURLY = "Fetch daily or hourly values, or finer ones."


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
