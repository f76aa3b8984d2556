"""A plain record file as readings: one row a station, variable and time."""

from pathlib import Path

import numpy as np
import pandas as pd

from warehouse.errors import InputError
from warehouse.readers.table import TextTable, read_table
from warehouse.variables import POSSIBLE

MISSING_CODES = (-99, -99.9, -999, -999.9, -9999)


def read_records(path: Path, name: str) -> pd.DataFrame:
    """Columns station_id, variable, resolution, time and value. Missing values are left out."""
    table = read_table(path, name)
    variables = [column for column in table.names if column in POSSIBLE]
    if not variables:
        remedy = f"Name a column one of: {', '.join(POSSIBLE)}."
        raise InputError(name, 1, "no column holds a known variable", remedy)
    if table.cells.empty:
        raise InputError(name, None, "it has a header and no rows", "Fill it or delete it.")
    resolution, times = _times(table)
    wide = pd.DataFrame({variable: table.numbers(variable) for variable in variables})
    wide = wide.assign(station_id=_stations(table, path), time=times)
    long = wide.melt(["station_id", "time"], var_name="variable").assign(resolution=resolution)
    return long[long.value.notna() & ~long.value.isin(MISSING_CODES)]


def _stations(table: TextTable, path: Path) -> "pd.api.extensions.ExtensionArray | str":
    if "station_id" not in table.names:
        return Path(path.name.removesuffix(".gz")).stem
    ids = table.cells.station_id
    table.refuse((ids == "").to_numpy(), "station_id", "is empty", "Fill it in.")
    return ids.array


def _times(table: TextTable) -> tuple[str, np.ndarray]:
    hourly = "time" in table.names and "date" not in table.names
    column, layout = ("time", "ISO8601") if hourly else ("date", "%Y-%m-%d")
    table.require(column)
    times = pd.to_datetime(table.cells[column], format=layout, errors="coerce", utc=True)
    table.refuse(times.isna().to_numpy(), column, "is not a date", "Write it like 1990-01-31.")
    return "hour" if hourly else "day", times.dt.tz_localize(None).to_numpy()
