"""Storing a rolling file's new window, while its older values stay."""

from collections.abc import Collection, Mapping

import pandas as pd

from warehouse.readers.contents import Contents, with_files
from warehouse.readers.file_settings import FileSettings
from warehouse.store import tables
from warehouse.store.blocks import READINGS, SERIES, among
from warehouse.store.database import Database

_CHECK = "rolling_settings_changed"
_SERIES = ["source_file", "station_id", "variable", "resolution"]
_STRAY = pd.Timedelta(days=31)

# A window reaches to the present, so that its newest value can be withdrawn. One that starts
# before an earlier one did is an old edition, and withdraws nothing before that one or after
# its own end.
_OUTDATED = f"""
WITH old AS NOT MATERIALIZED (SELECT rowid AS place, * FROM store.readings WHERE {{stations}})
SELECT old.* FROM old JOIN windows USING ({SERIES})
WHERE time >= first_time AND (time <= stop OR start = first_time)
UNION FROM old SEMI JOIN in_windows USING ({SERIES}, time)
"""
_KEPT = """
SELECT station_id, variable, min(time)::DATE AS first_date, max(time)::DATE AS last_date
FROM store.readings WHERE source_file = ? AND rowid NOT IN (SELECT place FROM ({outdated}))
GROUP BY ALL
"""


def move_windows(
    database: Database, files: Mapping[str, Contents], settings: Mapping[str, FileSettings]
) -> None:
    """Store the values, and delete all that they replace. Each series has a window of its own."""
    rows = with_files(files)
    earlier = database.read(tables.rolling_windows, source_file=files)
    spans = rows.groupby(_SERIES, observed=True).time.agg(start=window_start, stop="max")
    spans = spans.reset_index().astype(dict.fromkeys(_SERIES, "str"))
    windows = spans.merge(earlier[[*_SERIES, "first_time"]], on=_SERIES, how="outer")
    windows["first_time"] = windows[["first_time", "start"]].max(axis="columns")
    how = {
        name: settings[name].model_dump_json(exclude_defaults=True, exclude={"rolling", "encoding"})
        for name in files
    }
    outdated = _OUTDATED.format(stations=among(spans.station_id))
    with database.visible(windows, "windows"), database.visible(rows, "in_windows"):
        for name in set(earlier.source_file[earlier.settings != earlier.source_file.map(how)]):
            _warn_of_kept_values(database, name, outdated)
        READINGS.overwrite(database, outdated, rows)
    windows["settings"] = windows.source_file.map(how)
    database.replace(tables.rolling_windows, windows, source_file=files)
    for name, found in files.items():
        if found.headers:
            database.delete(tables.file_headers, source_file=name, station_id=found.headers)
        if with_spans := {span["station_id"] for span in found.thresholds}:
            database.delete(tables.peak_thresholds, source_file=name, station_id=with_spans)


def forget(database: Database, names: Collection[str]) -> None:
    """For files that are gone, or are read whole."""
    database.delete(tables.rolling_windows, source_file=names)
    database.delete(tables.quality_issues, check_name=_CHECK, source_file=names)


def window_start(times: pd.Series) -> pd.Timestamp:
    """A lone value long before the rest, as from a mistyped year, must not withdraw the past."""
    first = times.min()
    second = times[times > first].min()
    return second if second - first > _STRAY else first


def _warn_of_kept_values(database: Database, name: str, outdated: str) -> None:
    """They cannot be read again, and only the user knows whether the old settings were wrong."""
    issues: pd.DataFrame = database.frame(_KEPT.format(outdated=outdated), [name]).assign(
        check_name=_CHECK,
        severity="warning",
        message="kept from earlier windows, which were read with other [[files]] settings; "
        "if those were wrong, refresh once with rolling = false",
        source_file=name,
        asset=tables.readings.name,
    )
    database.replace(tables.quality_issues, issues, check_name=_CHECK, source_file=name)
