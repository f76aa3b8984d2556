"""Values that nature does not allow."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from quality import suite
from quality.findings import ERROR, Check
from quality.series import Series
from warehouse.readers.contents import Resolution
from warehouse.variables import POSSIBLE, RAIN

IMPOSSIBLE = Check("impossible", ERROR, "outside what is physically possible", is_final=True)
_JUDGED_AT_ONCE = 1_000_000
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


def mark_impossible(records: Sequence[Series]) -> None:
    by_rule = defaultdict(list)
    for series in records:
        by_rule[_rule_of(series.variable, series.resolution)].append(series)
    for name, group in by_rule.items():
        values = pd.DataFrame({"value": np.concatenate([series.value for series in group])})
        ends = np.cumsum([len(series.value) for series in group])
        for series, mask in zip(
            group, np.split(RULES[name].breaks(values), ends[:-1]), strict=True
        ):
            series.mark(IMPOSSIBLE, mask)


def wrongly_used(values: Mapping[tuple[str, str], pd.DataFrame]) -> list[str]:
    """What Great Expectations finds in use. Each variable and resolution has value and is_used."""
    faults = []
    for series, frame in values.items():
        rule = RULES[_rule_of(*series)]
        for start in range(0, len(frame), _JUDGED_AT_ONCE):
            part = frame[start : start + _JUDGED_AT_ONCE]
            wrong = part.value[suite.unexpected(rule, part) & part.is_used]
            faults += [f"{rule.demand}, and one is {value:g}" for value in wrong[:1]]
    return faults


def _rule_of(variable: str, resolution: str) -> str:
    return _HOURLY_RAIN if (variable, resolution) == (RAIN, Resolution.HOUR) else variable
