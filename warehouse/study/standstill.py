"""The note by which a finished refresh tells the next one that there is nothing to do.

It holds for as long as all that the refresh read and wrote is untouched, and until a time. This
module loads no library, so that asking costs far less than a refresh.
"""

import json
import os
import re
import sys
import tomllib
from contextlib import suppress
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from warehouse import shipped, system
from warehouse.outcome import Options
from warehouse.study import changes, misplaced
from warehouse.study.folder import Folder


class Copy(NamedTuple):
    """Of a download: when it last arrived, and the headers that ask whether it has changed."""

    fetched: float | None
    conditions: dict[str, str]


class Start(NamedTuple):
    """Taken before a refresh reads anything, so that a change during it is not missed."""

    inputs: str
    time: datetime


class Note(NamedTuple):
    """Times are in Unix seconds. `unread` and `problems` are what the refresh told its user."""

    inputs: str
    since: float
    until: float
    downloads: dict[str, Copy]
    unread: str
    problems: list[str]
    outputs: str = ""


def start(folder: Folder, options: Options) -> Start:
    time, settings = datetime.now(UTC), raw_settings(folder)
    files = changes.input_files(folder) | _named_files(folder, settings)
    parts = (
        str(folder.root),
        changes.stamp(files),
        misplaced.unread(folder, ()),
        _usable_secrets(settings),
        options.scheduler,
        shipped.release_digest(),
        _libraries(),
    )
    return Start(sha256(repr(parts).encode()).hexdigest(), time)


def holding(folder: Folder, start: Start) -> Note | None:
    """The last refresh's note, if only a download could give a new one something to do."""
    note = _read(folder)
    if note and note.inputs == start.inputs and note.since <= start.time.timestamp() < note.until:
        return note if note.outputs == _outputs(folder) else None
    return None


def leave(folder: Folder, note: Note) -> None:
    """It holds only once it is sealed."""
    with suppress(OSError):  # without it the next refresh is merely slower
        system.write(_path(folder), json.dumps(note._asdict()).encode())


def seal(folder: Folder) -> None:
    """For the holder of the lock, once the working database is closed."""
    if note := _read(folder):
        leave(folder, note._replace(outputs=_outputs(folder)))


def withdraw(folder: Folder) -> None:
    system.patiently(lambda: _path(folder).unlink(missing_ok=True))


def raw_settings(folder: Folder) -> dict[str, Any]:
    """Unchecked, since their classes import the science. A refresh says what is wrong."""
    with suppress(OSError, ValueError):
        return tomllib.loads(folder.settings.read_text(encoding="utf-8-sig"))
    return {}


def _path(folder: Folder) -> Path:
    return folder.state / "standstill.json"


def _read(folder: Folder) -> Note | None:
    with suppress(OSError, ValueError, TypeError):
        note = Note(**json.loads(_path(folder).read_bytes()))
        return note._replace(downloads={k: Copy(*copy) for k, copy in note.downloads.items()})
    return None


def _named_files(folder: Folder, settings: dict[str, Any]) -> set[Path]:
    """Those beside the settings that a scenario may name. Others, such as a log, are no input."""
    named = repr(settings.get("scenarios"))
    beside = folder.root.glob("*.*")
    return {path for path in beside if repr(path.stem) in named or repr(path.name) in named}


def _usable_secrets(settings: dict[str, Any]) -> list[bool]:
    """Not their values, of which nothing may be stored."""
    values = (os.environ.get(name, "").strip() for name in re.findall(r"\${(\w+)}", repr(settings)))
    return [bool(value) and value.isprintable() for value in values]


def _libraries() -> list[str]:
    """Each release has a folder of its own name. A new extra may read a file that was refused."""
    installed = {found.name for place in sys.path for found in Path(place).glob("*.dist-info")}
    return [sys.version, *sorted(installed)]


def _outputs(folder: Folder) -> str:
    databases = (folder.published, folder.state / "working.duckdb")
    return changes.stamp(
        {
            *databases,
            *(path.with_name(f"{path.name}.wal") for path in databases),
            *folder.downloads.rglob("*"),
            *folder.report.glob("*.html"),
            *folder.report.glob("static/*"),
            folder.data_docs / "index.html",
        }
    )
