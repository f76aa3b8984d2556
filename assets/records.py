"""Loading record files, and checking what they hold."""

from contextlib import suppress
from hashlib import file_digest
from pathlib import Path
from typing import Any

import pandas as pd

from assets.mechanism.asset import Findings, table_asset
from assets.mechanism.workspace import Workspace, fingerprint
from quality import records
from warehouse.errors import InputError, StudyError
from warehouse.readers.records import read_records
from warehouse.store import tables
from warehouse.store.database import Database, batches, now

BATCH_BYTES = 3_000_000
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
    tables.readings, group="load", after=[], check="accepted", demands="Every file could be read."
)
def readings(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """Reads the files that changed. One that is refused keeps its earlier values."""
    database, folder = workspace.database, workspace.study.folder
    paths = {folder.name_of(path): path for path in folder.files("records")}
    current = {name: fingerprint(_content(path)) for name, path in paths.items()}
    known = dict(database.rows("SELECT source_file, fingerprint FROM store.source_files"))
    changed = {name: _size(paths[name]) for name in paths if known.get(name) != current[name]}

    def read(name: str) -> pd.DataFrame | InputError:
        try:
            return read_records(paths[name], name).assign(source_file=name)
        except InputError as error:
            return error

    errors: list[InputError] = []
    for batch in batches(changed, BATCH_BYTES):
        results = dict(zip(batch, workspace.executor.map(read, batch), strict=True))
        errors += [result for result in results.values() if isinstance(result, InputError)]
        if frames := {n: r for n, r in results.items() if not isinstance(r, InputError)}:
            files = pd.DataFrame([{"source_file": n, "fingerprint": current[n]} for n in frames])
            with database.transaction():
                database.replace(tables.readings, pd.concat(frames.values()), source_file=frames)
                database.replace(tables.source_files, files, source_file=frames)

    stored = {name for (name,) in database.rows("SELECT DISTINCT source_file FROM store.readings")}
    if not stored & paths.keys():
        raise StudyError("\n".join(["No file in records/ gives any value.", *map(str, errors)]))
    with database.transaction():
        for table in (tables.readings, tables.source_files):
            database.delete(table, source_file=(stored | known.keys()) - paths.keys())
        workspace.record_refusals("readings", errors)
    return {"files": len(paths), "files read": len(changed)}, list(map(str, errors))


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


def _content(path: Path) -> str | None:
    with suppress(OSError), path.open("rb") as file:  # the reader will name the fault
        return file_digest(file, "sha256").hexdigest()
    return None


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
