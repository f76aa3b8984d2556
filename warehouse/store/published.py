"""Opening the published file. This module loads nothing but DuckDB."""

from contextlib import suppress
from pathlib import Path

import duckdb

from warehouse.errors import StudyError
from warehouse.store.quoting import literal
from warehouse.study.folder import Folder


def links(folder: Folder) -> Path:
    return folder.state / "publications"


def alias(folder: Folder, file: Path) -> Path:
    """A second name that is unique to one publication.

    While a process holds a path open, DuckDB answers that path from the old file, even after a
    new one has been renamed into its place.
    """
    return links(folder) / str(file.stat().st_ino) / folder.published.name


def waiting_room(folder: Folder) -> Path:
    return folder.state / "waiting"


def pointer(folder: Folder) -> Path:
    """Names the folder in the waiting room that holds the latest publication, if one does."""
    return folder.state / "waiting.txt"


def latest(folder: Folder) -> Path:
    """The published file, unless a program held it and a newer one had to wait."""
    with suppress(OSError, ValueError):
        own = pointer(folder).read_text(encoding="utf-8")
        if (path := waiting_room(folder) / own / folder.published.name).is_file():
            return path
    return folder.published


def require(folder: Folder) -> Path:
    if not (path := latest(folder)).is_file():
        raise StudyError(f"{path} does not exist yet. Run `floodmark refresh` on the study.")
    return path


def _link(folder: Folder) -> Path | None:
    """A copied study has none, nor has a disk without hard links."""
    with suppress(OSError):
        if (link := alias(folder, path := require(folder))).samefile(path):
            return link
    return None


def connect(folder: Folder) -> duckdb.DuckDBPyConnection:
    if link := _link(folder):
        with suppress(duckdb.IOException):
            return duckdb.connect(link, read_only=True)
    return attach(folder)


def attach(folder: Folder) -> duckdb.DuckDBPyConnection:
    """An attached file bypasses the cache too, and shares its settings with no other connection."""
    path, connection = latest(folder), duckdb.connect()
    try:
        quoted = literal(str(_link(folder) or path))
        connection.execute(f"ATTACH {quoted} AS floodmark (READ_ONLY); USE floodmark")
    except duckdb.Error as error:
        raise StudyError(
            f"{path} cannot be opened: {error}\nClose any program that has it open for writing, "
            "or refresh the study."
        ) from None
    return connection
