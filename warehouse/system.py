"""Dealing with the system: files that are open, the time of a change, imports and quoting."""

import gc
import os
import re
import shlex
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar
from uuid import uuid4

T = TypeVar("T")

# A query, a virus scanner or a backup holds a file for moments. A dashboard never lets go.
PAUSES_SECONDS: tuple[float, ...] = (0.1, 0.4, 1.5, 3, 5)


def patiently(action: Callable[[], T]) -> T:
    """Try again while another program holds a file. The last PermissionError is raised."""
    for pause in PAUSES_SECONDS:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def replace(draft: Path, target: Path) -> None:
    """Rename a file over another, in spite of its readers if the system allows it.

    Windows never renames over an open file. It does move one away, if its holders agree, as
    DuckDB does from version 1.5 on. They go on reading the old content, as on other systems.
    """
    try:
        draft.replace(target)
    except PermissionError:
        if not target.is_file():
            raise
        old = target.replace(draft.with_name(f".old-{uuid4().hex[:8]}"))
        try:
            draft.replace(target)
        except OSError:
            old.replace(target)
            raise
        with suppress(OSError):
            old.unlink()


def write(path: Path, content: bytes) -> None:
    """A reader sees the old file or the new one, even if another process writes it too."""
    draft = path.with_name(f".draft-{uuid4().hex[:8]}")
    try:
        draft.write_bytes(content)
        patiently(lambda: replace(draft, path))
    finally:
        draft.unlink(missing_ok=True)


def copy(source: Path, target: Path) -> None:
    """Where the file system can, the two share their blocks until either is changed."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError), source.open("rb") as old, target.open("wb") as new:
            while os.copy_file_range(old.fileno(), new.fileno(), 2**30):
                pass
            if os.fstat(new.fileno()).st_size == os.fstat(old.fileno()).st_size:
                return
    shutil.copyfile(source, target)


def stamp(path: Path) -> tuple[int, int, int]:
    """Size, time of saving and time of the last change. A copy may keep the first two."""
    status = path.stat()
    return status.st_size, status.st_mtime_ns, _changed(path, status)


@contextmanager
def importing() -> Iterator[None]:
    """Imports make many objects and no garbage, for which Python would search again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def quoted(word: object) -> str:
    """As the user's shell needs it in a command that we suggest."""
    text = str(word)
    if sys.platform != "win32":
        return shlex.quote(text)
    # Double quotes suit cmd and PowerShell alike, and no file's name holds one.
    return text if re.fullmatch(r"[\w.:\\/-]+", text) else f'"{text}"'


if sys.platform == "win32":
    import ctypes
    import msvcrt

    def _changed(path: Path, status: os.stat_result) -> int:
        """Here st_ctime is the time of creation. ChangeTime is the fourth of FILE_BASIC_INFO."""
        info, basic = (ctypes.c_int64 * 5)(), 0
        with suppress(OSError), path.open("rb") as file:
            handle = ctypes.c_void_p(msvcrt.get_osfhandle(file.fileno()))
            ask = ctypes.windll.kernel32.GetFileInformationByHandleEx
            ask(handle, basic, info, ctypes.sizeof(info))
        return info[3]

else:

    def _changed(path: Path, status: os.stat_result) -> int:
        return status.st_ctime_ns
