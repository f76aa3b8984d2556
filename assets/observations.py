"""Checking the readings, and keeping what they replace."""

from typing import Any

import pandas as pd

from assets.mechanism.asset import Findings, table_asset
from assets.mechanism.workspace import Workspace, fingerprint
from quality import records
from warehouse.store import tables
from warehouse.store.database import Database, batches, now

BATCH_ROWS = 1_000_000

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
    + "".join(f"\n- {rule.demand}" for rule in records.RULES),
)
def observations(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """Checks the stations whose readings changed, and moves replaced values to the revisions."""
    database = workspace.database
    digests = database.digests(tables.readings.fullname, "station_id")
    current = {station: fingerprint(digest) for station, digest in sorted(digests.items())}
    known = dict(database.rows("SELECT station_id, fingerprint FROM store.checked_stations"))
    stored = database.rows("SELECT DISTINCT station_id FROM store.observations")
    changed = {s: digests[s][0] for s in current if known.get(s) != current[s]}
    changed |= {station: 0 for (station,) in stored if station not in current}
    for batch in batches(changed, BATCH_ROWS):
        _check_stations(database, batch, current)
    issues = database.read(tables.quality_issues, check_name="impossible").itertuples()
    findings = [f"{i.station_id} {i.variable} {i.first_date:%Y-%m-%d}: {i.message}" for i in issues]
    return {"stations checked": len(changed)}, findings


def _check_stations(database: Database, stations: list[str], fingerprints: dict[str, str]) -> None:
    order = [*tables.readings.info["key"], "value"]
    latest, issues = records.check(database.select("store.readings", order, station_id=stations))
    checked = [
        {"station_id": s, "fingerprint": fingerprints[s]} for s in stations if s in fingerprints
    ]
    with database.transaction():
        with database.visible(latest, "latest"):
            database.rows(_RECORD_REVISIONS, [now(), stations])
        database.replace(tables.observations, latest, station_id=stations)
        database.replace(tables.checked_stations, pd.DataFrame(checked), station_id=stations)
        issues = issues.assign(asset="observations")
        database.replace(tables.quality_issues, issues, asset="observations", station_id=stations)
