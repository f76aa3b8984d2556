"""From a path to the files that it holds. Archives are unpacked in memory, never to disk."""

import gzip
import io
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath

from warehouse.clutter import is_clutter
from warehouse.errors import InputError, out_of_memory
from warehouse.readers.file_settings import FileSettings
from warehouse.readers.sheets import size_limits
from warehouse.readers.sheets.source import MEMBER_MARK, Source

DEEPEST = 3


def unpack(path: Path, name: str, settings: FileSettings) -> list[Source]:
    return members_of(source_at(path, name, settings))


def source_at(path: Path, name: str, settings: FileSettings) -> Source:
    """The file's bytes, which can travel to a worker. `name` is what messages call it."""
    try:
        if not path.is_file():
            raise OSError("it is not a regular file")
        size_limits.enforce(name, path.stat().st_size, size_limits.FILE_BYTES, "bytes")
        return Source(name, path.name, path.read_bytes(), settings)
    except MemoryError:
        raise out_of_memory(name) from None
    except OSError as error:
        cause = f"it cannot be read ({error.strerror or error})"
        raise InputError(name, None, cause, "Copy it here again.") from None


def members_of(whole: Source) -> list[Source]:
    """The file itself, or the members of an archive."""
    sources, size = [], 0
    for source in _members(whole, DEEPEST):
        size += len(source.data)
        size_limits.enforce(whole.name, size, size_limits.UNPACKED_BYTES, "bytes when unpacked")
        sources.append(source)
    if not sources:
        raise whole.fault(None, "the archive holds no file", "Fetch it again or delete it.")
    return sources


def _members(source: Source, depth: int) -> Iterator[Source]:
    if not source.data.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")):
        yield source
        return
    if not depth:
        raise source.fault(None, "archives are nested too deeply", "Unpack it first.")
    try:
        inner = [_gunzip(source)] if source.data.startswith(b"\x1f") else _unzip(source)
    except InputError:
        raise
    except MemoryError:
        raise out_of_memory(source.name) from None
    except Exception as error:  # the libraries raise a dozen kinds for a damaged archive
        cause = f"the archive is damaged, incomplete or encrypted ({error})"
        raise source.fault(None, cause, "Fetch it again.") from None
    for member in inner:
        yield from [member] if member is source else _members(member, depth - 1)


def _gunzip(source: Source) -> Source:
    data = gzip.GzipFile(fileobj=io.BytesIO(source.data)).read(size_limits.UNPACKED_BYTES + 1)
    size_limits.enforce(source.name, len(data), size_limits.UNPACKED_BYTES, "bytes when unpacked")
    packed = source.filename.lower().endswith(".gz")
    return replace(source, filename=source.stem if packed else source.filename, data=data)


def _unzip(source: Source) -> list[Source]:
    """A workbook is a zip file too, and stays whole."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        entries = archive.infolist()
        size_limits.enforce(source.name, len(entries), size_limits.ARCHIVE_MEMBERS, "members")
        size = sum(entry.file_size for entry in entries)
        size_limits.enforce(source.name, size, size_limits.UNPACKED_BYTES, "bytes when unpacked")
        if {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()):
            return [source]
        return [
            Source(
                f"{source.name}{MEMBER_MARK}{entry.filename}",
                PurePosixPath(entry.filename.replace("\\", "/")).name,
                archive.open(entry).read(entry.file_size + 1),  # bounded, should the size be a lie
                source.settings,
            )
            for entry in sorted(entries, key=lambda entry: entry.filename)
            if not entry.is_dir() and not is_clutter(entry.filename)
        ]
