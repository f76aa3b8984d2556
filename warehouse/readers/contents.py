"""What every reader gives, whatever the format."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

# A date_precision: the time marks the end of its step, so midnight closes the day before.
HOUR_END = "hour_end"


class Resolution(StrEnum):
    """The series that a value belongs to. The last three are for peak_m3s."""

    DAY = "day"
    HOUR = "hour"
    ANNUAL = "annual"
    PARTIAL = "partial"
    HISTORICAL = "historical"


class Flag(StrEnum):
    """What a file itself says about a value, in one vocabulary for all agencies."""

    TRACE = "trace"
    ESTIMATED = "estimated"
    PROVISIONAL = "provisional"
    SUSPECT = "suspect"
    # Only lower_m3s or upper_m3s of a peak is known, and stands in for its value.
    BOUNDED = "bounded"
    # A peak that a reservoir, a diversion or a town has changed.
    REGULATED = "regulated"
    # These two are not used. The second is a total over several days.
    REJECTED = "rejected"
    ACCUMULATED = "accumulated"
    # A code such as -9999 that nothing had declared. The row has no value.
    SENTINEL = "sentinel"


# A value has one flag: of several, the first here.
GRAVEST_FIRST = (
    Flag.REJECTED,
    Flag.ACCUMULATED,
    Flag.BOUNDED,
    Flag.REGULATED,
    Flag.SUSPECT,
    Flag.PROVISIONAL,
    Flag.ESTIMATED,
    Flag.TRACE,
)

# Categories, since ten million values must fit in memory.
_COLUMNS = {
    "station_id": "category",
    "variable": "category",
    "resolution": "category",
    "time": "datetime64[us]",
    "value": "float64",
    "flag": "category",
    "agency_flag": "category",
    "date_precision": "category",
    "lower_m3s": "float64",
    "upper_m3s": "float64",
}


@dataclass(frozen=True)
class Contents:
    """`values` comes from `readings`, and `notes` say how the file was understood.

    `headers` maps a station's id to what the file says of it, under the column names of
    stations.csv and basins.csv: name, longitude, elevation_m, area_km2, descriptors and so on.
    `thresholds` are rows of peaks/thresholds.csv.
    """

    format: str
    values: pd.DataFrame
    headers: dict[str, dict[str, str | float]] = field(default_factory=dict)
    thresholds: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def readings(**columns: Any) -> pd.DataFrame:
    """One row a value, in warehouse units; rows without a value are dropped.

    Give station_id, variable, time and value, each as an array or one for all rows. The
    resolution is a day unless given. date_precision is "month" or "year" for a peak whose time
    is only the start of one. For an hour of flow that was made from finer values, upper_m3s is
    the highest of them, in the unit of the hour's value.
    """
    given = {"resolution": Resolution.DAY} | columns
    rows = max((len(v) for v in given.values() if pd.api.types.is_list_like(v)), default=1)
    frame = pd.DataFrame(
        {name: _column(given.get(name), dtype, rows) for name, dtype in _COLUMNS.items()},
        copy=False,
    )
    kept = frame.value.notna() | (frame.flag == Flag.SENTINEL.value)
    return frame if kept.all() else frame[kept].reset_index(drop=True)


def joined(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Several `readings`, or none, as one."""
    frames = list(parts) or [readings(value=[])]
    if len(frames) == 1:
        return frames[0]

    def whole(name: str, dtype: str) -> Any:
        pieces = [_column(frame[name], dtype, len(frame)) for frame in frames]
        return (
            pd.api.types.union_categoricals(pieces)
            if dtype == "category"
            else np.concatenate(pieces)
        )

    return pd.DataFrame({name: whole(name, dtype) for name, dtype in _COLUMNS.items()}, copy=False)


def with_files(files: Mapping[str, Contents]) -> pd.DataFrame:
    """The values of these files as one frame, with their source_file."""
    sizes = [len(found.values) for found in files.values()]
    names = pd.Categorical(pd.array(list(files), "str")).repeat(sizes)
    return joined(found.values for found in files.values()).assign(source_file=names)


def merged(parts: Sequence[Contents]) -> Contents:
    """The members of an archive or the tabs of a workbook, as one."""
    headers: dict[str, dict[str, str | float]] = {}
    for part in parts:
        headers |= {key: headers.get(key, {}) | said for key, said in part.headers.items()}
    return Contents(
        ", ".join(dict.fromkeys(part.format for part in parts)),
        joined(part.values for part in parts),
        headers,
        [span for part in parts for span in part.thresholds],
        list(dict.fromkeys(note for part in parts for note in part.notes)),
    )


@lru_cache(maxsize=256)
def _single(value: Any, dtype: str) -> Any:
    return _column([value], dtype, 1)


def _column(given: Any, dtype: str, rows: int) -> Any:
    if not pd.api.types.is_list_like(given):
        return _single(given, dtype).repeat(rows)
    if getattr(given, "dtype", None) == dtype != "category":
        return np.asarray(given)
    if dtype != "category":
        return pd.Series(given).astype(dtype).to_numpy()
    found = pd.Categorical(given)
    if found.categories.dtype == "str":
        return found
    return found.rename_categories(pd.Index(list(map(str, found.categories)), dtype="str"))
