"""Loading the files of records and peaks."""

import json
from collections.abc import Iterator
from contextlib import suppress
from hashlib import file_digest
from pathlib import Path
from typing import Any

import pandas as pd
from sqlalchemy import Table

from warehouse.errors import InputError, StudyError
from warehouse.readers.contents import Contents, joined
from warehouse.readers.file_settings import settings_for
from warehouse.readers.sheets import size_limits
from warehouse.store import rolling, tables
from warehouse.store.database import Database, batches
from warehouse.study.study import Study

from ..mechanism.asset import table_asset
from ..mechanism.findings import Findings, of_errors
from ..mechanism.workspace import Workspace, fingerprint
from .downloads import DOWNLOADS

BATCH_BYTES = 16_000_000
_CONTENTS = (tables.readings, tables.file_headers, tables.peak_thresholds)
_ORIGINS = (tables.source_files, tables.loaded_downloads)


@table_asset(
    tables.readings,
    after=["downloads"],
    check="accepted",
    demands="Every file could be read.",
    changes_with=tables.source_files.fullname,
)
def readings(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """Reads the files that changed. One that is refused keeps its earlier values."""
    database, study = workspace.database, workspace.study
    paths = {study.folder.name_of(path): path for path in study.folder.data_files()}
    present = paths.keys() | study.downloaded
    errors: list[InputError] = []
    if not workspace.options.allow_empty:
        _refuse_vanished(database, study, paths)
        errors += _absent_rolling(database, study, present)
    present |= {error.file for error in errors}
    digests = {name: _content(path) for name, path in paths.items()}
    current = {
        name: fingerprint(
            digests[name], settings_for(name, study.settings.files), study.folder.is_download(path)
        )
        for name, path in paths.items()
    }
    known = dict(database.rows("SELECT source_file, fingerprint FROM store.source_files"))
    changed = {name: _size(paths[name]) for name in paths if known.get(name) != current[name]}

    for results in _read(workspace, paths, changed):
        errors += [result for result in results.values() if isinstance(result, InputError)]
        if files := {n: found for n, found in results.items() if isinstance(found, Contents)}:
            _store(database, study, files, current, digests, paths)

    if not (_files_in(database, tables.readings) & present or workspace.options.allow_empty):
        causes = [*database.read(DOWNLOADS).reason.dropna(), *map(str, errors)]
        raise StudyError("\n".join(["No file in records/ or peaks/ gives a value.", *causes]))
    with database.transaction():
        for table in (*_CONTENTS, *_ORIGINS):
            database.delete(table, source_file=_files_in(database, table) - present)
        rolling.forget(database, _files_in(database, tables.rolling_windows) - present)
        workspace.record_refusals("readings", errors)
    return {"files": len(paths), "files read": len(changed)}, of_errors(errors)


def _refuse_vanished(database: Database, study: Study, paths: dict[str, Path]) -> None:
    """An empty records/ is more often a drive that is not mounted than a decision."""
    own = (name for name, path in paths.items() if not study.folder.is_download(path))
    if any(name.startswith("records/") for name in own):
        return
    loaded = _files_in(database, tables.readings) - study.downloaded
    lost = loaded - _files_in(database, tables.loaded_downloads)
    if count := sum(name.startswith("records/") for name in lost):
        raise StudyError(
            f"{study.folder.root / 'records'} holds no files, but had {count} at the last refresh. "
            "If they are on another drive, see that it is mounted. To withdraw their values, "
            "refresh with --allow-empty."
        )


def _absent_rolling(database: Database, study: Study, present: set[str]) -> Iterator[InputError]:
    """Its older values exist nowhere else, so a delivery that deletes first must not lose them."""
    for name in sorted(_files_in(database, tables.rolling_windows) - present):
        if settings_for(name, study.settings.files).rolling:
            remedy = "Its values are kept. To withdraw them, refresh with --allow-empty."
            yield InputError(name, None, "the rolling file is missing", remedy)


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


def _store(
    database: Database,
    study: Study,
    files: dict[str, Contents],
    fingerprints: dict[str, str],
    digests: dict[str, str | None],
    paths: dict[str, Path],
) -> None:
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
        identity = {"sha256": digests[name], "fingerprint": fingerprints[name]}
        read.append(origin | {"format": found.format, "notes": notes} | identity)
    fetched = [{"source_file": name} for name in files if study.folder.is_download(paths[name])]
    frames = (
        values.assign(source_file=pd.Categorical(list(files)).repeat(sizes)),
        *(pd.DataFrame(rows) for rows in (headers, spans, read, fetched)),
    )
    settings = {name: settings_for(name, study.settings.files) for name in files}
    whole = [name for name in files if not settings[name].rolling]
    with database.transaction():
        rolling.forget(database, whole)
        for name in files.keys() - whole:
            rolling.clear_window(database, name, files[name], settings[name])
        for table, frame in zip((*_CONTENTS, *_ORIGINS), frames, strict=True):
            database.replace(table, frame, source_file=whole if table in _CONTENTS else files)


def _files_in(database: Database, table: Table) -> set[str]:
    return {name for (name,) in database.rows(f"SELECT DISTINCT source_file FROM {table.fullname}")}


def _content(path: Path) -> str | None:
    """None for a file that the reader will refuse."""
    if 0 < _size(path) <= size_limits.FILE_BYTES:
        with suppress(OSError), path.open("rb") as file:
            return file_digest(file, "sha256").hexdigest()
    return None


def _size(path: Path) -> int:
    return path.stat().st_size if path.is_file() else 0
