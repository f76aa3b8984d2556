"""What every reader gives, whatever the format."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import pandas as pd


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
    # These two are not used. The second is a total over several days.
    REJECTED = "rejected"
    ACCUMULATED = "accumulated"
    # A code such as -9999 that nothing had declared. The row has no value.
    SENTINEL = "sentinel"


_COLUMNS = {
    "station_id": "str",
    "variable": "str",
    "resolution": "str",
    "time": "datetime64[us]",
    "value": "float64",
    "flag": "str",
    "agency_flag": "str",
    "date_precision": "str",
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
    is only the start of one.
    """
    frame = pd.DataFrame({"resolution": Resolution.DAY.value} | columns)
    frame = frame.reindex(columns=list(_COLUMNS)).astype(_COLUMNS)
    return frame[frame.value.notna() | (frame.flag == Flag.SENTINEL)].reset_index(drop=True)


def joined(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Several `readings`, or none, as one."""
    return pd.concat([readings(value=[]), *parts], ignore_index=True)
