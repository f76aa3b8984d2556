"""Checking the readings, and keeping what they replace."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from quality import limits, records
from quality.review import Review, read_review
from warehouse.store import tables
from warehouse.store.database import Database, batches, now

from ..mechanism.asset import table_asset
from ..mechanism.findings import MOST_FINDINGS, Finding, Findings, of_errors
from ..mechanism.workspace import Workspace, fingerprint

BATCH_ROWS = 1_000_000
ASSET = tables.observations.name

# Stations, with their observations and issues.
_Checked = tuple[list[str], tuple[pd.DataFrame, pd.DataFrame]]
_RECORD_REVISIONS = """
INSERT INTO store.observation_revisions BY NAME
SELECT station_id, variable, resolution, time, ? AS revised_at,
       earlier.value AS old_value, latest.value AS new_value,
       coalesce(latest.source_file, earlier.source_file) AS source_file
FROM store.observations AS earlier LEFT JOIN latest USING (station_id, variable, resolution, time)
WHERE station_id IN (SELECT unnest(?)) AND earlier.value IS DISTINCT FROM latest.value
"""
_WITH_KNOWN = f"""
SELECT latest.*, earlier.value IS NOT DISTINCT FROM latest.value AS {limits.IS_KNOWN}
FROM (FROM store.readings WHERE {{chosen}}) AS latest
LEFT JOIN (FROM store.observations WHERE {{chosen}}) AS earlier
    USING (station_id, variable, resolution, time)
"""
_FLAGGED = """
SELECT station_id, variable, resolution, time, value, source_file FROM store.observations
WHERE flag = ? ORDER BY time DESC, station_id, variable, resolution LIMIT ?
"""


@table_asset(
    tables.observations,
    after=["readings"],
    check="possible_values",
    demands="Great Expectations checks each new value. One that fails is kept, and not used:\n"
    + "".join(f"\n- {rule.demand}" for rule in limits.RULES.values()),
    changes_with=f"(FROM store.checked_stations WHERE asset = '{ASSET}')",
)
def observations(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """Checks the stations whose readings or review changed, and keeps replaced values."""
    database = workspace.database
    digests = database.digests(tables.readings.fullname, "station_id")
    review, refused = read_review(workspace.study, digests)
    current = {s: fingerprint(digests[s], review.get(s)) for s in sorted(digests)}
    checked = database.read(tables.checked_stations, asset=ASSET)
    known = dict(zip(checked.station_id, checked.fingerprint, strict=True))
    stored = {s for (s,) in database.rows("SELECT DISTINCT station_id FROM store.observations")}
    changed = {s: digests[s][0] for s in current if known.get(s) != current[s]}
    changed |= dict.fromkeys(sorted((stored | known.keys()) - current.keys()), 0)
    for batch, (latest, issues) in _checked(workspace, changed, stored, review):
        done = pd.DataFrame(
            [{"station_id": s, "fingerprint": current[s]} for s in batch if s in current]
        )
        with database.transaction():
            if not stored.isdisjoint(batch):
                _retire(database, batch, latest)
            database.insert_as_is(tables.observations, latest)
            for table, rows in ((tables.checked_stations, done), (tables.quality_issues, issues)):
                database.replace(table, rows.assign(asset=ASSET), asset=ASSET, station_id=batch)
    with database.transaction():
        workspace.record_refusals(ASSET, refused)
    return {"stations checked": len(changed)}, [*of_errors(refused), *_impossible(database)]


def _impossible(database: Database) -> Iterator[Finding]:
    found = database.rows(_FLAGGED, [limits.IMPOSSIBLE.name, MOST_FINDINGS])
    for station, variable, resolution, time, value, file in found:
        yield Finding(
            limits.IMPOSSIBLE.message,
            station=station,
            variable=variable,
            date=time.isoformat(" ", "minutes") if resolution == "hour" else str(time.date()),
            value=value,
            bound=limits.bound(variable, resolution),
            file=file,
        )


def _checked(
    workspace: Workspace, sizes: dict[str, int], stored: set[str], review: Review
) -> Iterator[_Checked]:
    """Each batch is checked while the caller stores the one before, and never two at once."""
    ready: list[_Checked] = []
    for batch in batches(sizes, BATCH_ROWS):
        frame = _readings(workspace.database, batch, are_new=stored.isdisjoint(batch))
        job = workspace.executor.submit(records.check, frame, review)
        del frame
        yield from ready
        latest, issues = job.result()
        ready = [(batch, (latest.drop(columns=limits.IS_KNOWN, errors="ignore"), issues))]
    yield from ready


def _readings(database: Database, stations: list[str], are_new: bool) -> pd.DataFrame:
    """Unsorted, since most series are in order already and sorting by text is slow."""
    chosen = f"station_id IN ({', '.join('?' * len(stations))})"
    if are_new:
        return database.frame(f"FROM store.readings WHERE {chosen}", stations)
    return database.frame(_WITH_KNOWN.format(chosen=chosen), stations * 2)


def _retire(database: Database, stations: list[str], latest: pd.DataFrame) -> None:
    with database.visible(latest, "latest"):
        database.rows(_RECORD_REVISIONS, [now(), stations])
    database.delete(tables.observations, station_id=stations)
