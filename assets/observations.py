"""Checking the readings, and keeping what they replace."""

from typing import Any

import pandas as pd

from assets.mechanism.asset import Findings, table_asset
from assets.mechanism.workspace import Workspace, fingerprint
from quality import limits, records
from quality.review import Review, read_review
from warehouse.store import tables
from warehouse.store.database import Database, batches, now

BATCH_ROWS = 1_000_000
ASSET = tables.observations.name

_RECORD_REVISIONS = """
INSERT INTO store.observation_revisions BY NAME
SELECT station_id, variable, resolution, time, ? AS revised_at,
       earlier.value AS old_value, latest.value AS new_value,
       coalesce(latest.source_file, earlier.source_file) AS source_file
FROM store.observations AS earlier LEFT JOIN latest USING (station_id, variable, resolution, time)
WHERE station_id IN (SELECT unnest(?)) AND earlier.value IS DISTINCT FROM latest.value
"""


@table_asset(
    tables.observations,
    group="load",
    after=["readings"],
    check="possible_values",
    demands="Great Expectations; a value that fails is kept, flagged and not used:\n"
    + "".join(f"\n- {rule.demand}" for rule in limits.RULES.values()),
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
    for batch in batches(changed, BATCH_ROWS):
        _check_stations(database, batch, review, current, is_new=stored.isdisjoint(batch))
    with database.transaction():
        workspace.record_refusals(ASSET, refused)
    issues = database.read(tables.quality_issues, check_name=limits.IMPOSSIBLE.name).itertuples()
    findings = [f"{i.station_id} {i.variable} {i.first_date:%Y-%m-%d}: {i.message}" for i in issues]
    return {"stations checked": len(changed)}, findings


def _check_stations(
    database: Database,
    stations: list[str],
    review: Review,
    fingerprints: dict[str, str],
    is_new: bool,
) -> None:
    # Unsorted, since most series are in order already and sorting by text is slow.
    sql = f"FROM store.readings WHERE station_id IN ({', '.join('?' * len(stations))})"
    latest, issues = records.check(database.frame(sql, stations), review)
    checked = [
        {"station_id": s, "fingerprint": fingerprints[s]} for s in stations if s in fingerprints
    ]
    with database.transaction():
        if not is_new:
            with database.visible(latest, "latest"):
                database.rows(_RECORD_REVISIONS, [now(), stations])
            database.delete(tables.observations, station_id=stations)
        database.insert_as_is(tables.observations, latest)
        for table, rows in ((tables.checked_stations, checked), (tables.quality_issues, issues)):
            frame = pd.DataFrame(rows).assign(asset=ASSET)
            database.replace(table, frame, asset=ASSET, station_id=stations)
