"""From readings to observations: one value for each time, flagged where it is wrong."""

import numpy as np
import pandas as pd

from quality import suite
from warehouse.hydrology.base import Bools
from warehouse.variables import POSSIBLE

SERIES = ["station_id", "variable", "resolution"]
RULES = [
    suite.between(f"{name} must lie from {low} to {high}", name, low, high)
    for name, (low, high) in POSSIBLE.items()
]

_FINDINGS = {
    "impossible": ("error", "outside what is physically possible"),
    "conflict": ("error", "given twice in one file, with different values"),
    "files_disagree": ("warning", "another file gives a different value, which is not used"),
}


def check(readings: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Observations and their quality issues. `readings` come sorted by series, time and file."""
    observations, masks = _one_value_a_time(readings)
    masks["impossible"] = impossible(observations)
    observations["is_used"] = True
    issues = []
    for name, (severity, message) in reversed(_FINDINGS.items()):
        observations.loc[masks[name], "flag"] = name
        observations.loc[masks[name] & (severity == "error"), "is_used"] = False
        found = _spans(observations[masks[name]], message)
        issues.append(found.assign(check_name=name, severity=severity))
    return observations, pd.concat(issues)


def impossible(observations: pd.DataFrame) -> Bools:
    mask = np.zeros(len(observations), dtype=bool)
    for rule in RULES:
        name = rule.arguments["column"]
        values = observations.value[observations.variable == name].to_frame(name)
        for rows in suite.violations([rule], values).values():
            mask[rows] = True
    return mask


def _one_value_a_time(readings: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Bools]]:
    """The path that sorts last wins."""
    key = readings[[*SERIES, "time"]]
    is_last = (key != key.shift(-1)).any(axis=1).to_numpy()
    kept = np.flatnonzero(is_last)
    group = np.cumsum(is_last) - is_last
    winner = readings[["value", "source_file"]].take(kept[group]).set_axis(readings.index)
    differs = (readings.value != winner.value).to_numpy()
    same_file = (readings.source_file == winner.source_file).to_numpy()
    masks = {
        "conflict": np.bincount(group, differs & same_file, len(kept)) > 0,
        "files_disagree": np.bincount(group, differs & ~same_file, len(kept)) > 0,
    }
    return readings[is_last].reset_index(drop=True), masks


def _spans(flagged: pd.DataFrame, message: str) -> pd.DataFrame:
    origin = flagged[[*SERIES, "source_file"]]
    starts = (origin != origin.shift()).any(axis=1) | (flagged.time.diff() > pd.Timedelta(days=1))
    spans = flagged.groupby(starts.cumsum()).agg(
        station_id=("station_id", "first"),
        variable=("variable", "first"),
        source_file=("source_file", "first"),
        first_date=("time", "first"),
        last_date=("time", "last"),
        values=("value", "size"),
        example=("value", "first"),
    )
    spans["message"] = [
        f"{count} value(s), starting with {example:g}: {message}"
        for count, example in zip(spans["values"], spans.example, strict=True)
    ]
    return spans
