"""Shapes that instruments and spreadsheets make, and weather and rivers do not.

Each check takes values at a regular step, with NaN where there is none, and gives a mask.
"""

import numpy as np

from quality.findings import ERROR, WARNING, Check
from quality.series import DAY, STEPS, Series
from warehouse.hydrology.base import Bools, Floats, Ints
from warehouse.variables import (
    DISCHARGE,
    LEVEL,
    RAIN,
    RUNOFF,
    TEMPERATURE,
    TEMPERATURE_MAX,
    TEMPERATURE_MIN,
)

STUCK = Check("stuck", WARNING, "the same value over and over")
SPIKE = Check("spike", WARNING, "far from the values before and after")
RAIN_SPIKE = Check("spike", WARNING, "far above anything usual at this gauge")
LINE = Check("straight_line", WARNING, "on a straight line, as when a gap is filled")
# A line is a fair guess at flow or temperature, but between two showers it invents a storm.
RAIN_LINE = Check("straight_line", ERROR, "rain on a straight line, as when a gap is filled")
LEAST_USUAL = 3 * 365 * DAY


def mark_shapes(series: Series) -> None:
    step = STEPS[series.resolution]
    # One NaN stands for a gap of any length.
    gaps = np.flatnonzero(np.diff(series.time) != step) + 1
    values = np.insert(series.used_values(), gaps, np.nan)
    # The last year sets no yardstick for a long record, or a new day could move old flags.
    earlier = np.searchsorted(series.time, series.time[-1].astype("datetime64[Y]"))
    usual = values[: earlier + np.searchsorted(gaps, earlier)]
    if np.isfinite(usual).sum() * step < LEAST_USUAL or np.isinf(_rounding(usual)):
        usual = values
    if np.isfinite(values).sum() >= 3:
        for check, mask in _shapes(series.variable, values, usual, is_daily=bool(step == DAY)):
            series.mark(check, np.delete(mask, gaps + np.arange(len(gaps))))


def _shapes(
    variable: str, values: Floats, usual: Floats, is_daily: bool
) -> list[tuple[Check, Bools]]:
    """Limits are for days, else for hours; docs/quality.md gives the reason for each."""
    line_steps = 8 if is_daily else 24
    if variable == RAIN:
        wet, usual_wet = (np.where(rain > 0, rain, np.nan) for rain in (values, usual))
        return [
            (RAIN_LINE, straight(wet, _rounding(usual_wet), line_steps)),
            (STUCK, stuck(values, 5 if is_daily else 25) & (values >= 1)),
            (RAIN_SPIKE, towering(wet, usual_wet, 10 if is_daily else 30)),
        ]
    if variable in (TEMPERATURE, TEMPERATURE_MIN, TEMPERATURE_MAX):
        return [
            (LINE, straight(values, _rounding(usual), line_steps)),
            (STUCK, stuck(values, 10 if is_daily else 48)),
            (SPIKE, jumps(values, 25 if is_daily else 12)),
        ]
    if variable not in (DISCHARGE, RUNOFF, LEVEL):
        return []  # evaporation is mostly computed, and so may well be smooth or constant
    low, median, high = np.percentile(usual[np.isfinite(usual)], [1, 50, 99])
    steady = stuck(values, 10 if is_daily else 120) & (values > median)  # droughts are steady
    if variable == LEVEL:
        return [(STUCK, steady), (SPIKE, jumps(values, max(3 * (high - low), 1)))]
    return [
        (LINE, straight_flow(values, _rounding(usual), line_steps)),
        (STUCK, steady),
        (SPIKE, flow_spikes(values, median)),
    ]


def stuck(values: Floats, least_steps: int) -> Bools:
    starts, stops = _runs(np.diff(values) == 0, least_steps - 1)
    return _mask(len(values), starts, stops + 1)


def jumps(values: Floats, least: float) -> Bools:
    """A value that lies this far above both neighbours, or below both."""
    before, after = _beside(values)
    above, below = values - np.maximum(before, after), np.minimum(before, after) - values
    return (above > least) | (below > least)


def flow_spikes(flow: Floats, median: float) -> Bools:
    """A tenfold rise or fall of one step that leaves no trace. A real flood leaves a recession."""
    before, after = _beside(flow)
    lower, upper = np.minimum(before, after), np.maximum(before, after)
    no_trace = (lower > 0) & (after <= 1.2 * before)
    rise = (flow > 10 * np.maximum(upper, median)) & no_trace
    return rise | ((flow < lower / 10) & (lower > median))


def towering(wet: Floats, usual: Floats, factor: float) -> Bools:
    """Rain of many times the fall that one wet step in twenty exceeds."""
    falls = usual[np.isfinite(usual)]
    return wet > (factor * np.percentile(falls, 95) if len(falls) >= 200 else np.inf)


def straight(values: Floats, unit: float, least_steps: int) -> Bools:
    """Runs that keep to a line within the rounding, and climb or fall well beyond it."""
    starts, stops = _even_runs(values, unit, least_steps)
    steep = np.abs(values[stops - 1] - values[starts]) >= 20 * unit
    return _on_line(values, starts[steep], stops[steep], np.full(steep.sum(), unit))


def straight_flow(flow: Floats, unit: float, least_steps: int) -> Bools:
    """A recession that loses a quarter sags by over 3% of its fall; a line keeps within 1%."""
    starts, stops = _even_runs(flow, unit, least_steps)
    first, last = flow[starts], flow[stops - 1]
    change = np.abs(last - first)
    steep = change > np.maximum(first, last) / 4
    return _on_line(flow, starts[steep], stops[steep], change[steep] / 100)


def _rounding(values: Floats) -> float:
    """The smallest change in the record, and a hair more for binary fractions."""
    changes = np.abs(np.diff(values))
    return 1.001 * changes[changes > 1e-9].min(initial=np.inf)


def _even_runs(values: Floats, unit: float, least_steps: int) -> tuple[Ints, Ints]:
    """Runs of even slope. Large values are often rounded more coarsely than the unit."""
    slope = np.diff(values)
    is_even = np.abs(np.diff(slope)) <= np.maximum(unit, np.abs(slope[1:]) / 100)
    starts, stops = _runs(is_even, least_steps - 2)
    return starts, stops + 2


def _on_line(values: Floats, starts: Ints, stops: Ints, tolerances: Floats) -> Bools:
    """The ends of a line are the measured values that it joins, so they are left out."""
    mask = np.zeros(len(values), dtype=bool)
    for start, stop, tolerance in zip(starts, stops, tolerances, strict=True):
        run = values[start:stop]
        if np.abs(run - np.linspace(run[0], run[-1], len(run))).max() <= tolerance:
            mask[start + 1 : stop - 1] = True
    return mask


def _beside(values: Floats) -> tuple[Floats, Floats]:
    return np.append(np.nan, values[:-1]), np.append(values[1:], np.nan)


def _runs(mask: Bools, least: int) -> tuple[Ints, Ints]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2]
    return starts[stops - starts >= least], stops[stops - starts >= least]


def _mask(size: int, starts: Ints, stops: Ints) -> Bools:
    mask = np.zeros(size, dtype=bool)
    for start, stop in zip(starts, stops, strict=True):
        mask[start:stop] = True
    return mask
