"""From values at any step within a day to hours, for every reader alike.

A reader gives such values with their own times and `Resolution.HOUR`, and with `HOUR_END` if a
time closes its step.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from warehouse import variables
from warehouse.hydrology.base import Bools, Floats, Ints
from warehouse.readers import clock
from warehouse.readers.clock import DAY, HOUR, MINUTE, Lengths, Times
from warehouse.readers.contents import GRAVEST_FIRST, HOUR_END, Contents, Flag, Resolution, joined
from warehouse.readers.sheets.source import Source

_EXTREMES = {variables.TEMPERATURE_MIN: np.fmin, variables.TEMPERATURE_MAX: np.fmax}
_FLAGS = [flag.value for flag in (*GRAVEST_FIRST, Flag.SENTINEL)]


def in_hours(source: Source, contents: Contents) -> Contents:
    values = contents.values
    is_clocked = (values.resolution == Resolution.HOUR.value).to_numpy()
    if not is_clocked.any():
        return contents
    parts, notes = [values[~is_clocked]], list(contents.notes)
    for _, rows in values[is_clocked].groupby(["station_id", "variable"], observed=True):
        found = _series(source, rows, notes)
        parts.append(found[::-1] if rows.time.iloc[0] > rows.time.iloc[-1] else found)
    return replace(contents, values=joined(parts), notes=list(dict.fromkeys(notes)))


def _series(source: Source, rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    rows = rows.sort_values("time", kind="stable")
    written = rows.time.to_numpy()
    rows = rows.assign(time=(times := clock.on_the_hour(written)))
    if (times != written).any():
        notes.append("times within a minute of the hour are taken to be on it")
    are_ends = bool((rows.date_precision == HOUR_END).any())
    if not are_ends and (why := _why_ends(source, written, times)):
        notes.append(f"{why}, so a time marks the end of its step")
        rows, are_ends = rows.assign(date_precision=HOUR_END), True
    rows = _with_longer_steps_marked(rows, are_ends, notes)
    days, rows = (rows[rows.resolution == step] for step in (Resolution.DAY, Resolution.HOUR))
    if (np.diff(rows.time.to_numpy()) % HOUR).any():
        rows = _hours(source, _without_repeats(rows, notes), are_ends, notes)
    return joined([days, rows])


def _why_ends(source: Source, written: Times, times: Times) -> str | None:
    if stamped := source.settings.stamped:
        return "the settings say so" if stamped == "end" else None
    if (written < times).mean() > 0.5:
        return "most times are a minute short of the hour"
    step, (first, last) = clock.usual_step(times), times[[0, -1]] - times[[0, -1]].astype("M8[D]")
    if step and step < HOUR and first == step and not last:
        return "it runs from one step after midnight to midnight"
    return None


def _with_longer_steps_marked(rows: pd.DataFrame, are_ends: bool, notes: list[str]) -> pd.DataFrame:
    """Midnights a day apart are days. Any other total of over an hour is not an hour's."""
    times = rows.time.to_numpy()
    distinct, places = clock.distinct(times)
    steps = clock.steps_between(distinct)
    if steps.max() <= HOUR:
        return rows
    before, after = steps[:-1][places], steps[1:][places]
    gaps = np.pad(np.diff(distinct), 1, constant_values=DAY)
    is_alone = (np.minimum(gaps[:-1], gaps[1:]) >= DAY)[places]
    is_day = is_alone & (times == times.astype("M8[D]")) & (not are_ends)
    is_day &= np.maximum(before, after) == DAY
    if is_day.any():
        notes.append("rows that are a day apart are taken as days, and the others as hours")
    is_lumped = ~is_day & (np.maximum(before, after) > HOUR) & (rows.value > 0).to_numpy()
    is_lumped &= rows.variable.iloc[0] in variables.TOTALS
    return rows.assign(
        resolution=np.where(is_day, Resolution.DAY.value, Resolution.HOUR.value),
        flag=rows.flag.cat.set_categories(_FLAGS).mask(is_lumped, Flag.ACCUMULATED.value),
    )


def _without_repeats(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    if rows.time.is_unique:
        return rows
    rows = rows.drop_duplicates(["time", "value"])
    if (differs := rows.time.duplicated(keep=False)).any():
        first = rows.time[differs].iloc[0]
        notes.append(f"times that have two different values are left out, first {first}")
    return rows[~differs]


def _hours(source: Source, rows: pd.DataFrame, are_ends: bool, notes: list[str]) -> pd.DataFrame:
    """An hour takes the gravest flag among its values, and a flow keeps the highest of them."""
    if rows.empty:
        return rows
    variable, times, values = rows.variable.iloc[0], rows.time.to_numpy(), rows.value.to_numpy()
    hours = (times + (HOUR - np.timedelta64(1, "us")) * are_ends).astype("M8[h]")
    starts = np.flatnonzero(np.append(True, hours[1:] != hours[:-1]))
    steps, is_known = clock.lengths(times, are_ends), np.isfinite(values)
    counts, sums = (np.add.reduceat(a, starts) for a in (is_known * 1, np.nan_to_num(values)))
    is_whole = _are_whole(times, steps, is_known, starts, are_ends)
    if is_total := variable in variables.TOTALS:
        _refuse_irregular(source, variable, times, steps)
        found = np.where(is_whole, sums, np.nan)
        if lacking := int((~is_whole).sum()):
            notes.append(f"{lacking} incomplete hour(s) of {variable} are left out")
    elif variable in _EXTREMES:
        found = _EXTREMES[variable].reduceat(values, starts)
    else:
        found = sums / np.where(counts, counts, np.nan)
    if source.settings.rolling and not is_whole[0]:
        found[0] = np.nan  # the window has cut it, and an earlier one held it whole
    minutes = (clock.usual_step(times) or HOUR) / MINUTE
    how = "summed" if is_total else "reduced" if variable in _EXTREMES else "averaged"
    notes.append(f"{variable} at steps of {minutes:g} minutes is {how} to hours")

    result = rows.iloc[_gravest(rows, starts)].assign(
        time=hours[starts].astype(times.dtype),
        value=_unless_impossible(variable, found.round(10), values, starts),
    )
    if variable in variables.FLOWS:
        rates = values * (HOUR / steps) if is_total else values
        result["upper_m3s"] = np.fmax.reduceat(np.where(steps < HOUR, rates, np.nan), starts)
    is_sentinel = result.flag == Flag.SENTINEL.value
    result["flag"] = result.flag.mask(is_sentinel & result.value.notna())
    return result[result.value.notna() | is_sentinel]


def _refuse_irregular(source: Source, variable: str, times: Times, steps: Lengths) -> None:
    """In a list of a bucket's tips, a dry hour cannot be told from a gap."""
    is_regular = abs(np.diff(times) - steps[1:]) <= np.minimum(MINUTE, steps[1:] // 4)
    if (HOUR % steps).any() or is_regular.mean() < 0.5:
        cause = f"{variable} is not given at a regular step that divides the hour"
        remedy = "Give a total for every step, dry ones too, or for every hour or day."
        raise source.fault(None, cause, remedy)


def _are_whole(
    times: Times, steps: Lengths, is_known: Bools, starts: Ints, are_ends: bool
) -> Bools:
    """Whether the steps of each hour's values fill it."""
    gaps = np.pad(np.diff(times), (1, 0) if are_ends else (0, 1), constant_values=DAY)
    covered = np.add.reduceat(np.where(gaps < steps * 1.5, gaps, steps) * is_known, starts)
    slack = np.minimum(np.minimum.reduceat(steps, starts) // 2, 2 * MINUTE)
    # A report between two hourly ones may hold the same rain again.
    is_doubled = np.add.reduceat((steps >= HOUR) * 1, starts) > 1
    return (abs(covered - HOUR) <= slack) & ~is_doubled


def _unless_impossible(variable: str, hourly: Floats, values: Floats, starts: Ints) -> Floats:
    """An impossible value stands for its hour, so that the checks see it and not a blend."""
    low, high = variables.POSSIBLE[variable]
    wrong = np.fmax.reduceat(np.where((values < low) | (values > high), values, np.nan), starts)
    return np.where(np.isnan(wrong), hourly, wrong)


def _gravest(rows: pd.DataFrame, starts: Ints) -> Ints:
    """The position in each hour of the first value with its gravest flag."""
    rank = rows.flag.cat.set_categories(_FLAGS).cat.codes.to_numpy(np.int64) % (len(_FLAGS) + 1)
    return np.minimum.reduceat(rank * len(rows) + np.arange(len(rows)), starts) % len(rows)
