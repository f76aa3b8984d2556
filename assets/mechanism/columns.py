"""A frame's columns as the arrays and typed rows that the science takes."""

from collections import defaultdict
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from warehouse.hydrology.base import Days, Floats

Row = TypeVar("Row", bound=NamedTuple)


def days(column: pd.Series | pd.Index) -> Days:
    return column.to_numpy().astype("datetime64[D]")


def floats(column: pd.Series | pd.DataFrame) -> Floats:
    return column.to_numpy(np.float64, na_value=np.nan)


def on_dates(frame: pd.DataFrame | None, column: str, dates: pd.Series) -> Floats:
    """A daily table's column for these dates; NaN where it has none."""
    if frame is None:
        return np.full(len(dates), np.nan)
    if np.array_equal(frame["date"], dates):
        return floats(frame[column]).copy()
    return floats(frame.set_index("date")[column].reindex(dates))


def typed(frame: pd.DataFrame, kind: type[Row]) -> list[Row]:
    """Each field is filled from the column of its name."""
    return list(map(kind._make, zip(*(_listed(frame[n]) for n in kind._fields), strict=True)))


def _listed(column: pd.Series) -> list[Any]:
    """pandas would fetch texts one by one."""
    is_text = isinstance(column.dtype, pd.StringDtype)
    return (column.to_numpy(object) if is_text else column).tolist()


def by_basin(frame: pd.DataFrame, kind: type[Row]) -> dict[str, list[Row]]:
    """A basin without rows gives an empty list."""
    found = defaultdict(list)
    for basin_id, row in zip(frame.basin_id, typed(frame, kind), strict=True):
        found[basin_id].append(row)
    return found
