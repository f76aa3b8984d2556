"""Telling the days that have ended from those that a file gives too early."""

from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any, cast

import pandas as pd

from quality.findings import WARNING
from warehouse.store.blocks import OBSERVATIONS
from warehouse.store.columns import DAY, STATION_ID, VARIABLE
from warehouse.store.database import now
from warehouse.store.declare import boolean, table
from warehouse.study.record_days import day_at
from warehouse.study.settings.sections import CalendarSettings

from ..mechanism.asset import table_asset
from ..mechanism.findings import Finding, Findings
from ..mechanism.step import WHOLE_STUDY
from ..mechanism.workspace import Workspace

# A file whose past values go on for longer after its time of saving has a false one, as from a zip.
_FURTHEST_AHEAD = timedelta(days=16)

UNFINISHED_DAYS = table(
    "unfinished_days",
    "Days that had not ended when their values were read or their file was saved. A basin's daily "
    "series leave them out.",
    key=[STATION_ID, VARIABLE, DAY],
    columns=[boolean("has_begun", "Its rain so far and its flow count in the outlook.")],
)
_REGULAR = "resolution IN ('day', 'hour')"
_ENDS = f"""
SELECT station_id, source_file, max(last_usable)::DATE,
    (max(last_usable) FILTER (last_usable <= $1::TIMESTAMP))::DATE
FROM {OBSERVATIONS.spans("$1::TIMESTAMP")} WHERE {_REGULAR} GROUP BY station_id, source_file
"""
# East of the study's time zone it may be tomorrow already.
_DAYS = f"""
SELECT station_id, variable, time::DATE AS date,
    bool_and(time::DATE <= first_day::DATE + 1) AS has_begun
FROM store.observations JOIN open_files USING (station_id, source_file)
WHERE {_REGULAR} AND is_used AND time >= first_day AND time >= ?
GROUP BY 1, 2, 3 ORDER BY 1, 2, 3
"""


@table_asset(
    UNFINISHED_DAYS,
    after=["observations", "basins"],
    check="not_in_the_future",
    demands="No value is dated later than the day after its file was saved.",
)
def unfinished_days(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """A row for today holds only the rain so far, and stays so until its file is saved again."""
    database, folder, moment = workspace.database, workspace.study.folder, now()
    paths = {folder.name_of(path): path for path in folder.data_files()}
    served = {
        s: b.basin_id
        for b in workspace.basins.values()
        for s in (b.outlet_station_id, b.forcing_station_id)
    }
    files = []
    OBSERVATIONS.mend(database)
    for station_id, name, last, last_past in database.rows(_ENDS, [moment]):
        section = workspace.study.settings.section(
            CalendarSettings, served.get(station_id, WHOLE_STUDY)
        )
        first = _first_open_day(paths.get(name), last_past, moment, cast(CalendarSettings, section))
        files += [(station_id, name, pd.Timestamp(first))] if last >= first else []
    stored = database.read(UNFINISHED_DAYS)
    found = stored[:0]
    if files:
        with database.visible(
            pd.DataFrame(files, columns=["station_id", "source_file", "first_day"]), "open_files"
        ):
            found = database.frame(_DAYS, [min(first for *_, first in files)])
    if not found.equals(stored):
        with database.transaction():
            database.replace(UNFINISHED_DAYS, found)
    early = found[~found.has_begun.astype(bool)].drop_duplicates(["station_id", "variable"])
    return {}, [
        Finding(
            "saved before its day", WARNING, None, row.station_id, row.variable, f"{row.date:%F}"
        )
        for row in early.itertuples()
    ]


def _first_open_day(
    path: Path | None, last_past: date | None, moment: datetime, calendar: CalendarSettings
) -> date:
    today = day_at(moment, calendar)
    with suppress(OSError, OverflowError, ValueError):
        if path and last_past:
            saved = day_at(datetime.fromtimestamp(path.stat().st_mtime, UTC), calendar)
            return min(saved, today) if last_past <= saved + _FURTHEST_AHEAD else today
    return today
