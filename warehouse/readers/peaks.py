"""Tables of flood peaks, and of the thresholds above which all floods are known."""

from typing import Any

import numpy as np
import pandas as pd

from warehouse import variables
from warehouse.hydrology.base import Floats
from warehouse.readers import numbers
from warehouse.readers.columns import Layout, Measure
from warehouse.readers.contents import Flag, Resolution
from warehouse.readers.headings import snake
from warehouse.readers.sheet import Sheet
from warehouse.readers.values import measured

PEAK_MEASURES = (variables.PEAK, "lower_m3s", "upper_m3s", "threshold_m3s")
_KINDS = {"pot": "partial", "amax": "annual", "historic": "historical"} | {
    kind.value: kind.value
    for kind in (Resolution.ANNUAL, Resolution.PARTIAL, Resolution.HISTORICAL)
}


def as_peaks(sheet: Sheet, measures: dict[int, Measure]) -> dict[int, Measure]:
    """Only the columns of peaks. In the folder of peaks, that is what a flow is."""
    own = {c: m for c, m in measures.items() if m.variable in PEAK_MEASURES}
    flows = {c: m for c, m in measures.items() if m.variable == variables.DISCHARGE}
    if not any(m.variable == variables.PEAK for m in own.values()):
        own |= {c: m._replace(variable=variables.PEAK) for c, m in flows.items()}
    if not own:
        raise sheet.header_fault(f"no column among {sheet.listed} holds peaks", "Name it peak_m3s.")
    return own


def kinds(sheet: Sheet, layout: Layout) -> Any:
    """From the column `kind`; else annual, unless the file is named for another kind."""
    words = snake(sheet.source.stem).split("_")
    default = next((_KINDS[word] for word in words if word in _KINDS), Resolution.ANNUAL.value)
    if (column := layout.roles.get("kind")) is None:
        return default
    found = sheet.spread(
        column, [_KINDS.get(t.lower() or default, "") for t in sheet.texts(column)]
    )
    sheet.refuse(found == "", column, "is unknown", "Write annual or partial.")
    return found


def with_bounds(sheet: Sheet, layout: Layout) -> dict[str, Any]:
    """Columns for `readings`. A flood known only by its bounds takes their middle."""
    peak, lower, upper = (_column(sheet, layout, name) for name in PEAK_MEASURES[:3])
    middle = pd.DataFrame([lower, upper]).mean().to_numpy()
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
