"""Recording each refresh, and what it changed."""

import json
import platform
from importlib.metadata import version
from typing import Any

import pandas as pd

from warehouse import shipped
from warehouse.store import tables
from warehouse.store.database import Database, now

_LIBRARIES = ("duckdb", "numpy", "scipy", "pandas", "numba", "great-expectations", "dagster")
# Against the journal's own last word, so that what a killed refresh did is not missed.
_RECORD_CHANGES = """
INSERT INTO store.refresh_changes BY NAME
WITH present AS (
    SELECT 'file' AS kind, source_file AS name, fingerprint FROM store.source_files
    UNION SELECT 'file', source_file, fingerprint FROM store.forecast_files
        WHERE source_file LIKE 'forecasts/%'
    UNION ALL SELECT 'calibration', basin_id, md5(parameters) FROM store.calibrations
    UNION ALL SELECT 'basin', basin_id, max(computed_at)::TEXT FROM store.basin_status GROUP BY 2
), recorded AS (
    SELECT kind, name, arg_max_null(fingerprint, refresh_id) AS was
    FROM store.refresh_changes GROUP BY ALL
)
SELECT ? AS refresh_id, kind, name, fingerprint,
    CASE WHEN was IS NULL THEN 'added' WHEN fingerprint IS NULL THEN 'removed' ELSE 'changed' END
        AS change
FROM present FULL JOIN recorded USING (kind, name)
WHERE fingerprint IS DISTINCT FROM was
"""
_FINISH = """
UPDATE store.refreshes SET status = 'published', finished_at = ?, revised_values = (
    SELECT count(*) FROM store.observation_revisions
    WHERE revised_at > coalesce(
        (SELECT max(finished_at) FROM store.refreshes WHERE status = 'published'), started_at
    )
)
WHERE refresh_id = ?
"""


def begin(database: Database, settings: dict[str, Any], options: dict[str, Any]) -> int:
    """Returns the refresh's id."""
    [(refresh_id,)] = database.rows("SELECT coalesce(max(refresh_id), 0) + 1 FROM store.refreshes")
    versions = {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}
    row = {
        "refresh_id": refresh_id,
        "started_at": now(),
        "status": "unfinished",
        "floodmark_version": version("floodmark"),
        "code_digest": shipped.code_digest(),
        "library_versions": json.dumps(versions),
        "settings": json.dumps(settings),
        "options": json.dumps(options),
    }
    database.insert(tables.refreshes, pd.DataFrame([row]))
    return refresh_id


def finish(database: Database, refresh_id: int) -> None:
    """Just before publication, so that the published file holds its own refresh."""
    with database.transaction():
        database.rows(_RECORD_CHANGES, [refresh_id])
        database.rows(_FINISH, [now(), refresh_id])


def end_partial(database: Database, refresh_id: int) -> None:
    """For a run of some assets that ended well. One that has published stays as it is."""
    database.rows(
        "UPDATE store.refreshes SET status = 'partial', finished_at = ? "
        "WHERE refresh_id = ? AND status = 'unfinished'",
        [now(), refresh_id],
    )


def fail(database: Database, refresh_id: int, reason: str) -> None:
    database.rows(
        "UPDATE store.refreshes SET status = 'failed', finished_at = ?, reason = ? "
        "WHERE refresh_id = ?",
        [now(), reason, refresh_id],
    )
