"""The step of a series that has several values a day, and how long each value lasts."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from warehouse.hydrology.base import Ints

Times = NDArray[np.datetime64]
Lengths = NDArray[np.timedelta64]

MINUTE, HOUR, DAY = (np.timedelta64(seconds, "s") for seconds in (60, 3600, 86400))
# So many equal intervals in a row are a step of their own, and no longer a matter of gaps.
_LEAST_RUN, _LEAST_RUN_OF_DAYS = 12, 3


def usual_step(times: Times) -> np.timedelta64 | None:
    """The commonest interval between different times, if there are any."""
    gaps = _rounded(np.diff(distinct(times)[0]))
    steps, counts = np.unique(gaps.view(np.int64), return_counts=True)
    return np.timedelta64(int(steps[counts.argmax()]), "s") if len(steps) else None


def distinct(times: Times) -> tuple[Times, Ints]:
    """The different times in order, and the place of each given one among them."""
    numbers = times.view(np.int64)
    if (numbers[1:] > numbers[:-1]).all():
        return times, np.arange(len(times))
    found, places = np.unique(numbers, return_inverse=True)
    return found.view(times.dtype), places


def on_the_hour(times: Times) -> Times:
    """A stamp up to a minute off the hour is put on it, unless the steps are as fine as that."""
    nearest = (times + HOUR // 2).astype("M8[h]").astype(times.dtype)
    is_near = (nearest != times) & (abs(nearest - times) <= MINUTE)
    if not is_near.any() or (usual_step(times) or HOUR) < 4 * MINUTE:
        return times
    return np.where(is_near & ~np.isin(nearest, times), nearest, times)


def steps_between(times: Times) -> Lengths:
    """The step in force before each of these rising times, and after the last.

    Loggers are set to other steps over the years. Between two steady runs the finer step holds.
    """
    gaps = _rounded(np.diff(times))
    starts = np.flatnonzero(np.append(True, gaps[1:] != gaps[:-1]))
    counts = np.diff(starts, append=len(gaps))
    least = np.where(gaps == DAY, _LEAST_RUN_OF_DAYS, _LEAST_RUN)
    is_steady = np.repeat(counts, counts) >= least
    fine = pd.Series(gaps).where(is_steady & (gaps <= HOUR))
    around = np.fmin(fine.ffill().to_numpy(), fine.bfill().to_numpy())
    unknown = min(usual_step(times) or HOUR, HOUR)
    steps = np.where(is_steady, gaps, np.where(np.isnat(around), unknown, around))
    return np.pad(steps, 1, "edge") if len(steps) else np.array([HOUR, HOUR])


def lengths(times: Times, are_ends: bool) -> Lengths:
    """The step of each value, in any order."""
    ordered, places = distinct(times)
    steps = steps_between(ordered)
    return (steps[:-1] if are_ends else steps[1:])[places]


def _rounded(gaps: Lengths) -> Lengths:
    """Clocks drift by seconds, and some write 10:59 for 11:00."""
    seconds = gaps.astype("m8[s]").view(np.int64)
    minutes, hours = ((seconds + unit // 2) // unit * unit for unit in (60, 3600))
    is_hours = (hours > 0) & (abs(seconds - hours) <= 120)
    return np.where(is_hours, hours, np.where(minutes > 0, minutes, seconds)).view("m8[s]")
