"""Values that nature does not allow, as Great Expectations finds them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from quality import suite
from quality.findings import ERROR, Check
from quality.series import Series
from warehouse.hydrology.base import Floats
from warehouse.readers.contents import Resolution
from warehouse.variables import POSSIBLE, RAIN

IMPOSSIBLE = Check("impossible", ERROR, "outside what is physically possible", is_final=True)
_HOURLY_RAIN = f"hourly {RAIN}"
RULES = {
    name: suite.between(f"{name} must lie from {low} to {high}", "value", low, high)
    for name, (low, high) in (POSSIBLE | {_HOURLY_RAIN: (0, 500)}).items()
}


def bound(variable: str, resolution: str) -> str:
    name = _HOURLY_RAIN if (variable, resolution) == (RAIN, Resolution.HOUR) else variable
    return "{min_value} to {max_value}".format(**RULES[name].arguments)


def mark_impossible(records: Sequence[Series], readings: pd.DataFrame | None = None) -> None:
    """A series whose extremes pass is sound, so only the others are validated in full."""
    by_rule = defaultdict(list)
    for series in records:
        is_hourly_rain = (series.variable, series.resolution) == (RAIN, Resolution.HOUR)
        by_rule[_HOURLY_RAIN if is_hourly_rain else series.variable].append(series)
    for name, group in by_rule.items():
        extremes = np.array([(series.value.min(), series.value.max()) for series in group])
        failing = np.isin(extremes, _outside(RULES[name], extremes)).any(axis=1)
        if suspects := [group[position] for position in np.flatnonzero(failing)]:
            wrong = _outside(RULES[name], np.concatenate([series.value for series in suspects]))
            for series in suspects:
                series.mark(IMPOSSIBLE, pd.Index(series.value).isin(wrong))


def _outside(rule: suite.Rule, values: Floats) -> Floats:
    distinct = pd.unique(values.ravel())
    return distinct[
        suite.violations([rule], pd.DataFrame({"value": distinct})).get(rule.demand, [])
    ]
