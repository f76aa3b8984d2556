"""Loading the files of records and peaks."""

from contextlib import suppress
from hashlib import file_digest
from pathlib import Path
from typing import Any

import pandas as pd

from assets.mechanism.asset import Findings, table_asset
from assets.mechanism.workspace import Workspace, fingerprint
from warehouse.errors import InputError, StudyError
from warehouse.readers.records import read_records
from warehouse.store import tables
from warehouse.store.database import batches

BATCH_BYTES = 3_000_000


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


def _content(path: Path) -> str | None:
    with suppress(OSError), path.open("rb") as file:  # the reader will name the fault
        return file_digest(file, "sha256").hexdigest()
    return None


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
