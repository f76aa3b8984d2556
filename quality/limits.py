"""Values that nature does not allow."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from quality import suite
from quality.findings import ERROR, Check
from quality.series import Series
from warehouse.readers.contents import Resolution
from warehouse.variables import POSSIBLE, RAIN

IMPOSSIBLE = Check("impossible", ERROR, "outside what is physically possible", is_final=True)
# A column of the readings: true for a value that is stored already.
IS_KNOWN = "is_known"
_HOURLY_RAIN = f"hourly {RAIN}"
RULES = {
    name: suite.between(f"{name} must lie from {low} to {high}", "value", low, high)
    for name, (low, high) in (POSSIBLE | {_HOURLY_RAIN: (0, 500)}).items()
}
# An impossible value stays among the observations, so only those in use must keep to the limits.
OF_USED_VALUES = [
    *(RULES[name].where(is_used=True, variable=name) for name in POSSIBLE),
    RULES[_HOURLY_RAIN].where(is_used=True, variable=RAIN, resolution=Resolution.HOUR.value),
]


def bound(variable: str, resolution: str) -> str:
    return "{min_value} to {max_value}".format(**RULES[_rule_of(variable, resolution)].arguments)


def mark_impossible(records: Sequence[Series], readings: pd.DataFrame) -> None:
    """Great Expectations judges every new value. For the known ones the fast check will do."""
    known = readings[IS_KNOWN].to_numpy() if IS_KNOWN in readings else None
    by_rule = defaultdict(list)
    for series in records:
        by_rule[_rule_of(series.variable, series.resolution)].append(series)
    for name, group in by_rule.items():
        values = pd.DataFrame({"value": np.concatenate([series.value for series in group])})
        if known is None:
            wrong = suite.unexpected(RULES[name], values)
        else:
            is_new = ~known[np.concatenate([series.rows for series in group])]
            wrong = RULES[name].breaks(values)
            wrong[is_new] = suite.unexpected(RULES[name], values[is_new])
        ends = np.cumsum([len(series.value) for series in group])
        for series, mask in zip(group, np.split(wrong, ends[:-1]), strict=True):
            series.mark(IMPOSSIBLE, mask)


def _rule_of(variable: str, resolution: str) -> str:
    return _HOURLY_RAIN if (variable, resolution) == (RAIN, Resolution.HOUR) else variable
