"""Refusing tables that would read without a fault, but as another series than they hold."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from warehouse import variables
from warehouse.hydrology.base import Bools, Floats, Ints
from warehouse.readers import headings, vocabulary
from warehouse.readers.clock import Times, distinct
from warehouse.readers.notation import dates
from warehouse.readers.series import preamble
from warehouse.readers.series.key_columns import columns_with_dates
from warehouse.readers.series.layouts import Layout
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.sheets.source import toml_text
from warehouse.readers.vocabulary import month_of, words_of

_STEPS = {7: "weekly", 10: "ten-day", 365: "yearly"} | dict.fromkeys(range(28, 32), "monthly")
_STEADY_GAPS = 11
_FEWEST_WET_STEPS = 20
_FEWEST_VISITS = 6
_SHORTEST_MONTH = 28
_ENDS_OF_A_SPAN = {
    "start", "begin", "from", "von", "beginn", "debut", "inicio", "desde",
    "end", "stop", "to", "until", "bis", "ende", "fin", "fim", "hasta",
}  # fmt: skip


def refuse_disorder(sheet: Sheet, column: int, days: Times, rows: Ints) -> None:
    """The order of one station's rows can show that its dates are not what they seem."""
    is_new = np.append(True, days[1:] != days[:-1])
    days, rows = days[is_new], rows[is_new]
    if len(days) < 4 or (np.diff(days).astype(int) == 1).all():
        return
    months = days.astype("M8[M]")
    year, month, day = days.astype("M8[Y]"), months.astype(int) % 12, (days - months).astype(int)
    swapped = np.where(
        day < 12, (year + day.astype("m8[M]")).astype("M8[D]") + month.astype("m8[D]"), days
    )
    is_next, would_be = (abs(np.diff(order).astype(int)) == 1 for order in (days, swapped))
    # Three steps that only the swap makes daily, beside a day that has no swap.
    meets = np.pad(would_be & (np.maximum(day[1:], day[:-1]) >= 12), 1)
    is_swap = _in_a_row(would_be & ~is_next, 3) & sliding_window_view(meets, 5).any(axis=1)
    is_swap &= (would_be | is_next).mean() > 0.6  # not so in a table sorted by day, then month
    cause = "begins rows that run day by day only if day and month are swapped back"
    sheet.refuse(_marked(sheet, rows[:-3][is_swap]), column, cause, dates.RETYPE)

    is_back = (np.diff(days).astype(int) <= -364) & (year[1:] == year[:-1])
    is_back &= ~pd.Index(days).duplicated()[1:] & (is_next.mean() > 0.5)
    cause = "follows 31 December of the same year, so the years seem to be water years"
    sheet.refuse(_marked(sheet, rows[1:][is_back]), column, cause, "Give calendar years.")


def refuse_spans(sheet: Sheet, column: int, days: Times) -> None:
    """A second date that starts or ends each row shows the rows that last for several days."""
    for other in set(columns_with_dates(sheet)) - {column}:
        # A station's own first or last day is the same in all of its rows.
        is_of_rows = 2 * len(sheet.texts(other)) > len(sheet.texts(column))
        if is_of_rows and _ENDS_OF_A_SPAN & {*words_of(sheet.header[other])}:
            ends = sheet.spread(other, dates.parse(sheet, other).day)
            apart = abs(ends - days.astype("M8[D]")).astype(int)
            # A day may end on its own date or on the next.
            cause = "makes this a row of several days"
            remedy = f'Give single days, or set the column to "{headings.IGNORE}" if they are.'
            sheet.refuse(apart > min(apart.min(), 1), other, cause, remedy)


def _in_a_row(mask: Bools, count: int) -> Bools:
    if len(mask) < count:
        return mask[:0]
    return np.asarray(sliding_window_view(mask, count).all(axis=1))


def _marked(sheet: Sheet, rows: Ints) -> Bools:
    return np.isin(np.arange(len(sheet.cells)), rows) if len(rows) else np.zeros(0, bool)


def refuse_other_steps(
    sheet: Sheet, column: int, variable: str, values: Floats, time: Times, series: Sequence[Ints]
) -> None:
    """Values that cover more than their day or hour. `series` are each station's rows."""
    is_total = variable in variables.TOTALS
    for rows in series:
        known = rows[np.isfinite(values[rows])]
        # A level or a flow in a daily table may well have been read only now and then.
        for own in (rows, known) if is_total and len(known) < len(rows) else (rows,):
            apart = _long_step(time[own].astype("M8[D]"), is_total)
            if apart >= (_SHORTEST_MONTH if variable == variables.LEVEL else 1):
                name = f"{_STEPS.get(apart, f'{apart}-day')} {'totals' if is_total else 'means'}"
                cause = f"values of '{sheet.header[column]}' are {apart} days apart, so they seem "
                raise sheet.header_fault(f"{cause}to be {name}", "Give daily or hourly values.")
        if variable == variables.RAIN:
            in_order = known[np.argsort(time[known].view(np.int64), kind="stable")]
            _refuse_running_total(sheet, column, values[in_order])
    if variable == variables.DISCHARGE:
        _refuse_gaugings(sheet, column, [time[rows].astype("M8[D]") for rows in series])


def _refuse_gaugings(sheet: Sheet, column: int, days: Sequence[Times]) -> None:
    """A flow that was measured on a visit is no day's mean. `days` are each station's."""
    heading = sheet.header[column]
    gaps = np.concatenate([np.diff(distinct(own)[0]).astype(int) for own in days])
    is_scattered = (
        len(gaps) + 1 >= _FEWEST_VISITS and np.median(gaps) >= 7 and np.mean(gaps == 1) < 0.2
    )
    words = {word for text in (heading, *preamble.names_of(sheet)) for word in words_of(text)}
    is_daily = heading == variables.DISCHARGE or vocabulary.DAILY & words
    if is_scattered and not is_daily:
        cause = f"'{heading}' has values on scattered days, so they seem to be gaugings or peaks"
        remedy = "Peaks belong in peaks/. If they are daily means, put 'daily' in the heading."
        raise sheet.header_fault(cause, remedy)


def _long_step(days: Times, is_total: bool) -> int:
    """In days, or 0. A week's or a month's total under one date would pass for a storm."""
    days = distinct(days)[0]
    gaps = np.diff(days).astype(int)
    if is_total and len(gaps) == 2 and gaps.max() <= 31 and (days == days.astype("M8[M]")).all():
        return 30
    if len(gaps) < 3 or gaps.max() == 1:
        return 0
    usual = int(np.median(gaps))
    is_steady = np.mean(abs(gaps - usual) <= usual // 4) >= 0.8
    if is_steady and usual >= (8 if not is_total else 2 if len(gaps) > 4 else 7):
        return usual
    morrow = days + np.timedelta64(1, "D")
    in_month = (days - days.astype("M8[M]"), morrow - morrow.astype("M8[M]"))
    if len(gaps) > 4 and any(np.ptp(place.astype(int)) == 0 for place in in_month):
        return 30
    if is_total and len(gaps) > 4 and not (gaps % 7).any():
        return 7
    runs = _in_a_row((gaps[1:] >= 7) & (abs(np.diff(gaps)) <= 3), _STEADY_GAPS)
    return int(gaps[runs.argmax() + 1]) if is_total and runs.any() else 0


def _refuse_running_total(sheet: Sheet, column: int, rain: Floats) -> None:
    """A counter holds its level between showers and seldom falls. Rain itself stops."""
    changes = np.diff(rain)[rain[:-1] > 0]
    rises, falls, holds = (changes > 0).sum(), (changes < 0).sum(), (changes == 0).sum()
    is_counter = rises > max(2 * falls, 4) and falls < len(changes) / 10 < holds / 3
    if len(changes) >= _FEWEST_WET_STEPS and is_counter:
        cause = f"'{sheet.header[column]}' hardly ever falls, so it seems to be a running total"
        raise sheet.header_fault(cause, 'Give the rain of each step, or set it to "ignore".')


def refuse_mixed(sheet: Sheet, layout: Layout, stations: Any, time: Times) -> None:
    """Where most times are repeated and an unused column parts them, it holds several series."""
    unused = set(range(len(sheet.header))) - layout.measures.keys()
    if "station_id" in layout.roles:
        unused.discard(layout.roles["station_id"])
    parting = [c for c in sorted(unused) if 1 < len(sheet.texts(c)) <= len(time) / 2]
    if not parting or (np.diff(time) > np.timedelta64(0, "s")).all():
        return
    keys = pd.DataFrame({"station": stations, "time": time})
    repeats = keys.duplicated().sum()
    if repeats < max(3, len(keys) / 4):
        return
    for column in parting:
        heading = sheet.header[column]
        is_set = headings.meaning(sheet.source.settings.columns, heading)
        is_mark = column == layout.roles.get("agency_flag")
        left = keys.assign(part=sheet.cells[column].array).duplicated().sum()
        if heading and not (is_set or is_mark) and left <= repeats / 10:
            cause = f"the times are repeated, and only '{heading}' tells their rows apart"
            meanings = ("station_id", "variable", "hour", "minute")
            options = (f'columns = {{ {toml_text(heading)} = "{name}" }}' for name in meanings)
            raise sheet.source.choice(sheet.line_of(keys.duplicated().to_numpy()), cause, *options)


def refuse_stacked(sheet: Sheet) -> None:
    """Tables under comments of their own are one record only if those name no other station."""

    def wording(text: str) -> list[str]:
        return [w for w in words_of(text) if not (w.isdigit() or month_of(w))]

    known = [" ".join(filter(None, row)) for row in sheet.above]
    for line, comment in sheet.subtitles.items():
        is_repeat = words_of(comment) in map(words_of, known)
        is_alike = not known or wording(comment) in map(wording, known)
        if not is_repeat and (vocabulary.STATION & set(words_of(comment)) or not is_alike):
            cause = f"another table begins under '{comment[:60]}'"
            remedy = "Give each station its own file or tab, or add a column station_id."
            raise sheet.source.fault(line, cause, remedy)
