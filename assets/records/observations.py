"""Checking the readings, and keeping what they replace."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from quality import limits, records
from quality.review import Review, read_review
from warehouse.errors import InputError
from warehouse.store import tables
from warehouse.store.blocks import OBSERVATIONS, READINGS, Change, filled
from warehouse.store.database import Database, now

from ..mechanism.asset import table_asset
from ..mechanism.findings import MOST_FINDINGS, Finding, Findings, of_errors
from ..mechanism.workspace import Workspace, fingerprint
from . import new_values
from .sharing_out import shared_out

BATCH_ROWS = 600_000
ASSET = tables.observations.name

_READINGS = """
SELECT station_id, sum(row_count), sum(hash(hash(source_file, variable, resolution, digest)))
FROM store.reading_blocks GROUP BY station_id ORDER BY station_id
"""
_RECORD_REVISIONS = """
INSERT INTO store.observation_revisions BY NAME
SELECT station_id, variable, resolution, time, TIMESTAMP '{now}' AS revised_at,
       leaving.value AS old_value, arriving.value AS new_value,
       coalesce(arriving.source_file, leaving.source_file) AS source_file
FROM leaving LEFT JOIN arriving USING (station_id, variable, resolution, time)
WHERE leaving.value IS DISTINCT FROM arriving.value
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
    for blocked in (READINGS, OBSERVATIONS):
        blocked.mend(database)
    digests = {station: (rows, digest) for station, rows, digest in database.rows(_READINGS)}
    review, refused = read_review(workspace.study, digests)
    current = {s: fingerprint(digest, review.get(s)) for s, digest in digests.items()}
    checked = database.read(tables.checked_stations, asset=ASSET)
    known = dict(zip(checked.station_id, checked.fingerprint, strict=True))
    stored = database.rows("SELECT DISTINCT station_id FROM store.observation_blocks")
    changed = {s: digests[s][0] for s in current if known.get(s) != current[s]}
    changed |= dict.fromkeys(sorted({*(s for (s,) in stored), *known} - current.keys()), 0)

    def arguments(stations: list[str]) -> tuple[pd.DataFrame, Review, pd.DataFrame]:
        blocks = database.read(tables.observation_blocks, station_id=stations)
        decisions = {s: review[s] for s in stations if s in review}
        return READINGS.whole(database, stations), decisions, blocks

    for batch, found in shared_out(workspace.workers, changed, BATCH_ROWS, _check, arguments):
        if found is None:
            refused += _unchecked(database, *batch)
            continue
        change, issues = found
        done = pd.DataFrame(
            [{"station_id": s, "fingerprint": current[s]} for s in batch if s in current]
        )
        with database.transaction():
            revisions = _RECORD_REVISIONS.format(now=now())
            OBSERVATIONS.apply(database, change, revisions, new_values.NOTE)
            for table, rows in ((tables.checked_stations, done), (tables.quality_issues, issues)):
                database.replace(table, rows.assign(asset=ASSET), asset=ASSET, station_id=batch)
    with database.transaction():
        workspace.record_refusals(ASSET, refused)
    new_values.judge(workspace)
    return {"stations checked": len(changed)}, [*of_errors(refused), *_impossible(database)]


def _check(
    readings: pd.DataFrame, review: Review, known: pd.DataFrame
) -> tuple[Change, pd.DataFrame]:
    """A worker's part. It takes whole records, since a new value can cast doubt on older ones."""
    latest, issues = records.check(filled(readings), review)
    return OBSERVATIONS.change(latest, known), issues


def _unchecked(database: Database, station: str) -> list[InputError]:
    files = database.read(tables.reading_blocks, station_id=station).source_file.unique()
    cause = f"every worker that checked station '{station}' died, perhaps for want of memory"
    remedy = "Its earlier values stay in use. Give the workers more memory, and refresh."
    return [InputError(name, None, cause, remedy) for name in files[:1]]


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
