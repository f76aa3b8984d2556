"""Making room for a rolling file's new window, while its older values stay."""

from collections.abc import Collection

import pandas as pd

from warehouse.readers.contents import Contents
from warehouse.readers.file_settings import FileSettings
from warehouse.store import tables
from warehouse.store.database import Database

_CHECK = "rolling_settings_changed"
_SERIES = ["station_id", "variable", "resolution"]
_STRAY = pd.Timedelta(days=31)

# A window reaches to the present, so that its newest value can be withdrawn. One that starts
# before an earlier one did is an old edition, and withdraws nothing before that one or after
# its own end.
_CLEAR = """
DELETE FROM store.readings AS old USING windows
WHERE old.source_file = ? AND old.station_id = windows.station_id
  AND old.variable = windows.variable AND old.resolution = windows.resolution
  AND old.time >= first_time AND (old.time <= stop OR start = first_time)
"""
_CLEAR_GIVEN = """
DELETE FROM store.readings AS old USING given
WHERE old.source_file = ? AND old.station_id = given.station_id AND old.time = given.time
  AND old.variable = given.variable AND old.resolution = given.resolution
"""
_KEPT = """
SELECT station_id, variable, min(time)::DATE AS first_date, max(time)::DATE AS last_date
FROM store.readings WHERE source_file = ? GROUP BY ALL
"""


def clear_window(database: Database, name: str, found: Contents, settings: FileSettings) -> None:
    """Delete what the file's new content replaces. Each series has a window of its own."""
    earlier = database.read(tables.rolling_windows, source_file=name)
    spans = found.values.groupby(_SERIES, observed=True).time.agg(start=window_start, stop="max")
    spans = spans.reset_index().astype(dict.fromkeys(_SERIES, "str"))
    windows = spans.merge(earlier[[*_SERIES, "first_time"]], on=_SERIES, how="outer")
    windows["first_time"] = windows[["first_time", "start"]].max(axis="columns")
    with database.visible(windows, "windows"):
        database.rows(_CLEAR, [name])
    given = found.values[[*_SERIES, "time"]].astype(dict.fromkeys(_SERIES, "str"))
    with database.visible(given, "given"):
        database.rows(_CLEAR_GIVEN, [name])
    database.delete(tables.file_headers, source_file=name, station_id=found.headers)
    with_spans = {span["station_id"] for span in found.thresholds}
    database.delete(tables.peak_thresholds, source_file=name, station_id=with_spans)

    how = settings.model_dump_json(exclude_defaults=True, exclude={"rolling", "encoding"})
    if (earlier.settings != how).any():
        _warn_of_kept_values(database, name)
    rows = windows.assign(source_file=name, settings=how)
    database.replace(tables.rolling_windows, rows, source_file=name)


def forget(database: Database, names: Collection[str]) -> None:
    """For files that are gone, or are read whole."""
    database.delete(tables.rolling_windows, source_file=names)
    database.delete(tables.quality_issues, check_name=_CHECK, source_file=names)


def window_start(times: pd.Series) -> pd.Timestamp:
    """A lone value long before the rest, as from a mistyped year, must not withdraw the past."""
    first = times.min()
    second = times[times > first].min()
    return second if second - first > _STRAY else first


def _warn_of_kept_values(database: Database, name: str) -> None:
    """They cannot be read again, and only the user knows whether the old settings were wrong."""
    issues: pd.DataFrame = database.frame(_KEPT, [name]).assign(
        check_name=_CHECK,
        severity="warning",
        message="kept from earlier windows, which were read with other [[files]] settings; "
        "if those were wrong, refresh once with rolling = false",
        source_file=name,
        asset=tables.readings.name,
    )
    database.replace(tables.quality_issues, issues, check_name=_CHECK, source_file=name)
