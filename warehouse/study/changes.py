"""Noticing that a study's input files have changed, without reading them."""

import os
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from warehouse import system
from warehouse.study.folder import LISTINGS, SUBFOLDERS, Folder


def sql_files(folder: Folder) -> list[Path]:
    """Not `Folder.files`, to which source.sql would be clutter."""
    found = (folder.root / "sql").glob("[!.~]*")
    return sorted(path for path in found if path.suffix.lower() == ".sql")


def input_files(folder: Folder) -> set[Path]:
    listings = {path for stem in LISTINGS if (path := folder.table(stem))}
    below = {path for subfolder in SUBFOLDERS for path in folder.files(subfolder)}
    own = {path for path in below if not folder.is_download(path)}  # a refresh writes those
    return {folder.settings, *listings, *own, *sql_files(folder)}


def stamp(paths: set[Path]) -> str:
    """Differs once any of the files is added, changed or removed."""
    marks = []
    for path in sorted(paths, key=str):
        with suppress(OSError):
            marks.append((str(path), *system.stamp(path)))
            continue
        if os.path.lexists(path):  # a link that leads nowhere
            marks.append((str(path), 0, 0, 0))
    return sha256(repr(marks).encode()).hexdigest()[:16]
