"""Fetching the files that [[downloads]] names."""

from contextlib import suppress
from dataclasses import asdict
from datetime import UTC
from typing import Any

import pandas as pd

from warehouse import system
from warehouse.errors import InputError
from warehouse.store import tables
from warehouse.store.columns import SOURCE_FILE
from warehouse.store.database import Database, now
from warehouse.store.declare import integer, table, text, timestamp
from warehouse.store.refusals import REFUSED
from warehouse.study.settings.downloads import Download
from warehouse.study.standstill import Copy
from warehouse.study.study import Study

from ..mechanism.asset import table_asset
from ..mechanism.findings import Findings, of_errors
from ..mechanism.workspace import Workspace

Row = dict[str, Any]

_NO_COPY = "if there is no copy"

DOWNLOADS = table(
    "downloads",
    "Each entry of [[downloads]], and how its last attempt went.",
    key=[SOURCE_FILE],
    columns=[
        text("url", "The address, without its query or password."),
        text("status", "current, or failed: then the earlier values are still in use."),
        text("reason", "Why it failed.").or_null("if it did not"),
        timestamp("failed_at", "The first failure since it last worked, in UTC.").or_null(
            "if it is current"
        ),
        timestamp("changed_at", "When its content last changed, in UTC.").or_null(
            "if it never arrived"
        ),
        timestamp("fetched_at", "When it last arrived, in UTC.")
        .or_null("unless every_minutes is set")
        .hidden(),
        integer("size_bytes", "Size of the last good copy.").or_null(_NO_COPY),
        text("etag", "The server's tag for the copy.").or_null("if it gave none").hidden(),
        text("last_modified", "The server's date for the copy.")
        .or_null("if it gave none")
        .hidden(),
        text("fingerprint", "Digest of the entry and its copy.").or_null(_NO_COPY).hidden(),
    ],
)


@table_asset(DOWNLOADS, after=[], check="fetched", demands="Every download arrived.")
def downloads(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """Fetches what has changed on its server. One that fails keeps its last good copy."""
    database, study = workspace.database, workspace.study
    _remove_unlisted(study)
    stored = database.read(DOWNLOADS)
    if stored.empty and not study.settings.downloads:
        return {}, []

    earlier, blank = _rows(stored), dict.fromkeys(stored.columns)
    known = _with_probes(_to_ask(database, earlier), study)
    attempts = list(
        workspace.executor.map(
            lambda entry: _attempt(study, entry, known.get(entry.path, blank)),
            study.settings.downloads,
        )
    )
    rows = {row["source_file"]: row for row, _ in attempts}
    errors = [error for _, error in attempts if error]
    if rows != earlier:
        with database.transaction():
            database.replace(DOWNLOADS, pd.DataFrame(rows.values()))
            workspace.record_refusals(DOWNLOADS.name, errors)
    return {"failed": len(errors)}, of_errors(errors)


def copies(database: Database) -> dict[str, Copy]:
    """What a probe needs to know of each download."""
    if not (rows := _rows(database.read(DOWNLOADS))):
        return {}
    from warehouse.downloads.fetch import Version

    return {
        name: Copy(
            row["fetched_at"] and row["fetched_at"].replace(tzinfo=UTC).timestamp(),
            Version(None, row["etag"], row["last_modified"]).conditions,
        )
        for name, row in _to_ask(database, rows).items()
    }


def _rows(stored: pd.DataFrame) -> dict[str, Row]:
    records = stored.astype(object).where(stored.notna(), None).to_dict("records")
    return {row["source_file"]: row for row in records}


def _to_ask(database: Database, rows: dict[str, Row]) -> dict[str, Row]:
    """A copy that broke off on the way has the tag of the whole file, so it is asked for anew."""
    refused = database.read(tables.quality_issues, asset=tables.readings.name, check_name=REFUSED)
    untagged = dict.fromkeys(("etag", "last_modified"))
    return rows | {name: rows[name] | untagged for name in rows.keys() & set(refused.source_file)}


def _with_probes(rows: dict[str, Row], study: Study) -> dict[str, Row]:
    from warehouse.downloads.probe import last_asked

    later = {
        name: rows[name] | {"fetched_at": max(fetched, pd.Timestamp(asked, unit="s").floor("us"))}
        for name, asked in last_asked(study.folder).items()
        if (fetched := rows.get(name, {}).get("fetched_at"))
    }
    return rows | later


def _attempt(study: Study, entry: Download, earlier: Row) -> tuple[Row, InputError | None]:
    from warehouse.downloads.fetch import Version, fetch, has_copy  # only now, for requests' sake

    row = earlier | {"source_file": entry.path, "url": entry.public_url}
    known = Version(row["fingerprint"], row["etag"], row["last_modified"])
    if _is_recent(row, entry) and has_copy(study, entry, known):
        return row, None
    # Only if it is needed, or every refresh would have a change to publish.
    fetched_at = now() if entry.every_minutes else None
    try:
        version = fetch(study, entry, known)
    except InputError as error:
        since = row["failed_at"] or now()
        return row | {"status": "failed", "reason": str(error), "failed_at": since}, error
    if version.fingerprint != known.fingerprint:
        size = (study.folder.downloads / entry.path).stat().st_size
        row |= {"changed_at": now(), "size_bytes": size}
    row |= {"status": "current", "reason": None, "failed_at": None, "fetched_at": fetched_at}
    return row | asdict(version), None


def _is_recent(row: Row, entry: Download) -> bool:
    if row["status"] != "current" or row["fetched_at"] is None:
        return False
    return 0 <= (now() - row["fetched_at"]).total_seconds() < 60 * entry.every_minutes


def _remove_unlisted(study: Study) -> None:
    """The copies of entries that are gone, and the drafts of a refresh that was killed."""
    for path in sorted(study.folder.downloads.rglob("*"), reverse=True):
        if path.is_dir():
            with suppress(OSError):  # unless it is empty
                path.rmdir()
        elif study.folder.name_of(path) not in study.downloaded:
            system.patiently(path.unlink)
