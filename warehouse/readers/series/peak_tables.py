"""Tables of flood peaks, and of the thresholds above which all floods are known."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from warehouse import variables
from warehouse.hydrology.base import Bools, Floats
from warehouse.readers import vocabulary
from warehouse.readers.clock import DAY, Times
from warehouse.readers.contents import Flag, Resolution
from warehouse.readers.headings import EVERY_OTHER, meaning, snake
from warehouse.readers.notation import numbers
from warehouse.readers.series import preamble
from warehouse.readers.series.flagged_values import measured
from warehouse.readers.series.layouts import Layout
from warehouse.readers.series.measures import Measure, described
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.vocabulary import words_of

PEAK_MEASURES = (variables.PEAK, "lower_m3s", "upper_m3s", "threshold_m3s")
_MOST_A_YEAR = 200
_STATISTICS = (vocabulary.MEAN | vocabulary.LOWEST) - {"low", "med", "media", "medio"}
_NO_PEAK = vocabulary.MEAN | vocabulary.LOWEST | vocabulary.DAILY
_KINDS = {"pot": "partial", "amax": "annual", "historic": "historical"} | {
    kind.value: kind.value
    for kind in (Resolution.ANNUAL, Resolution.PARTIAL, Resolution.HISTORICAL)
}


def sorted_out(sheet: Sheet, layout: Layout) -> Layout:
    """Only the columns of peaks, or only the others: a day's maximum in a record is no peak."""
    found = {measure.variable for measure in layout.measures.values()}
    is_of_peaks = variables.PEAK in found and found <= {*PEAK_MEASURES, variables.LEVEL}
    if sheet.source.is_among_peaks or is_of_peaks:
        return replace(layout, measures=_as_peaks(sheet, layout.measures))
    others = {c: m for c, m in layout.measures.items() if m.variable not in PEAK_MEASURES}
    return replace(layout, measures=others)


def are_all(layout: Layout) -> bool:
    return {m.variable in PEAK_MEASURES for m in layout.measures.values()} == {True}


def _as_peaks(sheet: Sheet, measures: dict[int, Measure]) -> dict[int, Measure]:
    """In the folder of peaks that is what a flow is, unless it is called a mean or a minimum."""
    flows = (variables.PEAK, variables.DISCHARGE)
    measures = {c: m for c, m in measures.items() if m.variable not in flows or _is_peak(sheet, c)}
    own = {c: m for c, m in measures.items() if m.variable in PEAK_MEASURES}
    if not any(m.variable == variables.PEAK for m in own.values()):
        own |= {
            column: measure._replace(variable=variables.PEAK)
            for column, measure in measures.items()
            if measure.variable == variables.DISCHARGE
        }
    if not own:
        cause = f"no column among {sheet.listed} holds instantaneous peaks"
        raise sheet.header_fault(cause, "Name it peak_m3s. Daily means belong in records/.")
    return own


def _is_peak(sheet: Sheet, column: int) -> bool:
    """As the settings say, else its heading, else a title or name that speaks of flow."""
    heading, columns = sheet.header[column], sheet.source.settings.columns
    if variables.PEAK in (meaning(columns, heading), columns.get(EVERY_OTHER)):
        return True
    words = set(words_of(heading))
    if not words & (_NO_PEAK | vocabulary.HIGHEST):
        titles = (set(words_of(name)) for name in preamble.names_of(sheet) if described(name))
        words = set().union(*titles)
        words -= _NO_PEAK if words & vocabulary.HIGHEST and not words & vocabulary.DAILY else set()
    return not words & _NO_PEAK


def only_maxima(sheet: Sheet, layout: Layout) -> Bools:
    """The rows that a column of statistics, if there is one, calls the highest."""
    for column in set(range(len(sheet.header))) - layout.measures.keys():
        if len(sheet.texts(column)) > 6:
            continue
        words = [set(words_of(text)) for text in sheet.texts(column)]
        is_high = [bool(own & vocabulary.HIGHEST) for own in words]
        is_other = [bool(own & _STATISTICS) for own in words]
        if any(is_other) and all(map(max, is_high, is_other)):
            rows = sheet.spread(column, is_high) & ~sheet.spread(column, is_other)
            if not rows.any():
                sheet.refuse(~rows, column, "is no instantaneous peak", "Give each year's highest.")
            return rows
    return np.ones(len(sheet.cells), dtype=bool)


def kinds(sheet: Sheet, layout: Layout) -> Any:
    """From a column of kinds; else annual, unless the file is named for another kind."""
    words = snake(sheet.source.stem).split("_")
    default = next((_KINDS[word] for word in words if word in _KINDS), Resolution.ANNUAL.value)
    unnamed = (c for c in sheet.cells.columns if sheet.texts(c).str.lower().isin(_KINDS).all())
    if (column := layout.roles.get("kind", next(unnamed, None))) is None:
        return default
    found = sheet.spread(
        column, [_KINDS.get(t.lower() or default, "") for t in sheet.texts(column)]
    )
    sheet.refuse(found == "", column, "is unknown", "Write annual or partial.")
    return found


def refuse_daily(sheet: Sheet, stations: Any, time: Times) -> None:
    """A daily record must not pass for hundreds of floods a year."""
    days = pd.DataFrame({"station": stations, "year": time.astype("M8[Y]"), "time": time})
    months = time.astype("M8[M]")
    if (
        len(np.unique(time)) > 11
        and (time == months).all()
        and np.median(np.diff(np.unique(months)).astype(int)) == 1
    ):
        cause = "it has a value for every month, so they are not flood peaks"
        raise sheet.header_fault(cause, "Give each year's highest, or the floods over a threshold.")
    remedy = "Daily means belong in records/, as discharge_m3s."
    if days.groupby(["station", "year"], observed=True).time.nunique().max() > _MOST_A_YEAR:
        cause = f"it has over {_MOST_A_YEAR} values in a year, so they are not flood peaks"
        raise sheet.header_fault(cause, remedy)
    is_next = days.sort_values("time").groupby("station", observed=True).time.diff() == DAY
    if is_next.sum() > max(len(days) / 2, 3):
        raise sheet.header_fault(
            "it has a value for every day, so they are not flood peaks", remedy
        )


def with_bounds(sheet: Sheet, layout: Layout) -> dict[str, Any]:
    """Columns for `readings`. A flood known only by its bounds takes their middle."""
    peak, lower, upper = (_column(sheet, layout, name) for name in PEAK_MEASURES[:3])
    middle = (np.fmin(lower, upper) + np.fmax(lower, upper)) / 2
    bounded = np.isnan(peak) & np.isfinite(middle)
    return {
        "value": np.where(bounded, middle, peak),
        "flag": pd.Categorical.from_codes(bounded - 1, [Flag.BOUNDED.value]),
        "lower_m3s": lower,
        "upper_m3s": upper,
    }


def thresholds(sheet: Sheet, layout: Layout, stations: Any) -> list[dict[str, Any]]:
    """Spans are taken as given: one that makes no sense fails its own site later."""
    flows = [c for c, measure in layout.measures.items() if measure.variable == "threshold_m3s"]
    if "to_year" not in layout.roles or not flows:
        raise sheet.header_fault(
            "a column is missing", "Give from_year, to_year and threshold_m3s."
        )
    found = {"threshold_m3s": _column(sheet, layout, "threshold_m3s")}
    sheet.refuse(np.isnan(found["threshold_m3s"]), flows[0], "is missing", "Fill it in.")
    for role in ("from_year", "to_year"):
        found[role] = years = numbers.parse(sheet, layout.roles[role]).values
        bad = ~((years % 1 == 0) & (np.abs(years) < 10_000))
        sheet.refuse(bad, layout.roles[role], "is not a year", "Write it like 1850.")
    return pd.DataFrame(found | {"station_id": stations}).to_dict("records")


def _column(sheet: Sheet, layout: Layout, variable: str) -> Floats:
    for column, measure in layout.measures.items():
        if measure.variable == variable:
            return measured(sheet, column, measure)[0]
    return np.full(len(sheet.cells), np.nan)
