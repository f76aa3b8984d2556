"""Loading the files of records and peaks."""

import json
from collections.abc import Iterator
from contextlib import suppress
from hashlib import file_digest
from pathlib import Path
from typing import Any

import pandas as pd
from sqlalchemy import Table

from assets.mechanism.asset import Findings, table_asset
from assets.mechanism.workspace import Workspace, fingerprint
from warehouse.errors import InputError, StudyError
from warehouse.readers import limits
from warehouse.readers.contents import Contents, joined
from warehouse.store import tables
from warehouse.store.database import Database, batches
from warehouse.study.file_settings import settings_for

BATCH_BYTES = 16_000_000
_BY_FILE = (tables.readings, tables.file_headers, tables.peak_thresholds, tables.source_files)


@table_asset(
    tables.readings, group="load", after=[], check="accepted", demands="Every file could be read."
)
def readings(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """Reads the files that changed. One that is refused keeps its earlier values."""
    database, study = workspace.database, workspace.study
    paths = {study.folder.name_of(path): path for path in study.folder.data_files()}
    current = {
        name: fingerprint(_content(path), settings_for(name, study.settings.files))
        for name, path in paths.items()
    }
    known = dict(database.rows("SELECT source_file, fingerprint FROM store.source_files"))
    changed = {name: _size(paths[name]) for name in paths if known.get(name) != current[name]}

    errors: list[InputError] = []
    for results in _read(workspace, paths, changed):
        errors += [result for result in results.values() if isinstance(result, InputError)]
        if files := {n: found for n, found in results.items() if isinstance(found, Contents)}:
            _store(database, files, current)

    if not _files_in(database, tables.readings) & paths.keys():
        raise StudyError(
            "\n".join(["No file in records/ or peaks/ gives a value.", *map(str, errors)])
        )
    with database.transaction():
        for table in _BY_FILE:
            database.delete(table, source_file=_files_in(database, table) - paths.keys())
        workspace.record_refusals("readings", errors)
    return {"files": len(paths), "files read": len(changed)}, list(map(str, errors))


def _read(
    workspace: Workspace, paths: dict[str, Path], sizes: dict[str, int]
) -> Iterator[dict[str, Contents | InputError]]:
    """Each batch is read while the caller stores the one before."""

    def read(name: str) -> Contents | InputError:
        try:
            return workspace.study.records(paths[name])
        except InputError as error:
            return error

    ready: list[dict[str, Contents | InputError]] = []
    for batch in batches(sizes, BATCH_BYTES):
        if sum(sizes[name] for name in batch) > BATCH_BYTES:  # a large file needs the memory
            yield from ready
            ready = []
        results = workspace.executor.map(read, batch)
        yield from ready
        ready = [dict(zip(batch, results, strict=True))]
    yield from ready


def _store(database: Database, files: dict[str, Contents], fingerprints: dict[str, str]) -> None:
    sizes = [len(found.values) for found in files.values()]
    values = joined(found.values for found in files.values())
    headers, spans, read = [], [], []
    for name, found in files.items():
        origin = {"source_file": name}
        headers += [
            origin | {"station_id": k, "says": json.dumps(v)} for k, v in found.headers.items()
        ]
        spans += [origin | span for span in found.thresholds]
        notes = "; ".join(found.notes) or None
        read.append(
            origin | {"format": found.format, "notes": notes, "fingerprint": fingerprints[name]}
        )
    frames = (
        values.assign(source_file=pd.Categorical(list(files)).repeat(sizes)),
        *(pd.DataFrame(rows) for rows in (headers, spans, read)),
    )
    with database.transaction():
        for table, frame in zip(_BY_FILE, frames, strict=True):
            database.replace(table, frame, source_file=files)


def _files_in(database: Database, table: Table) -> set[str]:
    return {name for (name,) in database.rows(f"SELECT DISTINCT source_file FROM {table.fullname}")}


def _content(path: Path) -> str | None:
    """None for a file that the reader will refuse."""
    if 0 < _size(path) <= limits.FILE_BYTES:
        with suppress(OSError), path.open("rb") as file:
            return file_digest(file, "sha256").hexdigest()
    return None


def _size(path: Path) -> int:
    return path.stat().st_size if path.is_file() else 0
