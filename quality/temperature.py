"""A station's minimum and maximum temperature, held against each other."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from quality.findings import ERROR, WARNING, Check
from quality.series import DAY, Series
from warehouse.readers.contents import Resolution
from warehouse.variables import TEMPERATURE, TEMPERATURE_MAX, TEMPERATURE_MIN

CROSSED = Check("minimum_above_maximum", ERROR, "the minimum temperature is above the maximum")
_LONGEST_SHIFT_DAYS = 62


def mark_crossed(by_variable: Mapping[str, Series]) -> None:
    """Either may be the wrong one, and the mean is often made from them, so all three go."""
    low, high = by_variable.get(TEMPERATURE_MIN), by_variable.get(TEMPERATURE_MAX)
    if low is None or high is None:
        return
    lows, highs = (pd.Series(s.used_values(), s.time) for s in (low, high))
    crossed = low.time[lows > highs.reindex(lows.index)]
    if len(crossed) == 0:
        return
    mean = [by_variable[TEMPERATURE]] if TEMPERATURE in by_variable else []
    for series in (low, high, *mean):
        series.mark(CROSSED, np.isin(series.time, crossed))

    is_habit = len(crossed) > max(10, len(lows) / 100)
    if is_habit and low.resolution == Resolution.DAY and (shift := shift_days(lows, highs)):
        message = (
            f"the minimum fits the maximum best when dated {abs(shift)} days "
            f"{'later' if shift > 0 else 'earlier'}, so one of them is misdated"
        )
        for series in (low, *mean):
            within = (series.time >= crossed[0]) & (series.time <= crossed[-1])
            series.mark(Check("shifted_temperature", WARNING, message), within)


def shift_days(lows: pd.Series, highs: pd.Series) -> int:
    """The shift at which the weather of the two agrees best, or 0 if none stands out."""
    lows, highs = (_without_season(s.asfreq("D")) for s in (lows, highs))
    shifts = np.arange(-_LONGEST_SHIFT_DAYS, _LONGEST_SHIFT_DAYS + 1)
    with np.errstate(all="ignore"):
        moved = (highs.reindex(lows.index + shift * DAY).set_axis(lows.index) for shift in shifts)
        fits = np.nan_to_num([lows.corr(other, min_periods=300) for other in moved])
    stands_out = fits.max() > max(0.4, fits[_LONGEST_SHIFT_DAYS] + 0.2)
    return int(shifts[fits.argmax()]) if stands_out else 0


def _without_season(daily: pd.Series) -> pd.Series:
    return daily - daily.rolling(31, center=True, min_periods=15).mean()
