"""Daily values from hourly ones."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from quality.findings import Finding
from quality.series import HOUR, Series
from warehouse.hydrology.base import Bools, Floats
from warehouse.readers.contents import Flag, Resolution
from warehouse.variables import PET, RAIN, RUNOFF, TEMPERATURE_MAX, TEMPERATURE_MIN

_REDUCTIONS: dict[str, Callable[..., Floats]] = {
    RAIN: np.sum,
    PET: np.sum,
    RUNOFF: np.sum,
    TEMPERATURE_MIN: np.min,
    TEMPERATURE_MAX: np.max,
}


def from_hours(hourly: Series, daily: Series | None, ends_hour: Bools) -> Series:
    """The days that have 24 used hours and no value of their own. They inherit the hours' flags."""
    begins = np.where(ends_hour, hourly.time - HOUR, hourly.time)  # so 24:00 is of the day before
    dates, starts, counts = np.unique(
        begins.astype("datetime64[D]"), return_index=True, return_counts=True
    )
    wanted = counts == 24
    if daily is not None:
        wanted &= ~np.isin(dates, daily.time.astype("datetime64[D]"))
    hours = starts[wanted, None] + np.arange(24)
    complete = hourly.is_used()[hours].all(axis=1) & (np.diff(begins[hours]) == HOUR).all(1)
    hours = hours[complete]
    return Series(
        hourly.station_id,
        hourly.variable,
        Resolution.DAY,
        time=dates[wanted][complete].astype(hourly.time.dtype),
        # Rounded, so that 24 times 0.1 is 2.4.
        value=_REDUCTIONS.get(hourly.variable, np.mean)(hourly.value[hours], axis=1).round(10),
        rows=hourly.rows[hours[:, -1]],
        is_accepted=hourly.is_accepted[hours[:, -1]],
        findings=[
            # Without a severity they are not listed again; the order keeps the gravest on top.
            Finding(replace(check, severity=None), mask[hours].any(axis=1))
            for check, mask in hourly.gravest_first()
            if check.name != Flag.TRACE
        ],
    )
