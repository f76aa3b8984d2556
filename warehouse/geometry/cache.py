"""Measurements kept between refreshes, so that an unchanged study loads no GIS library."""

import json
from contextlib import suppress
from dataclasses import asdict
from hashlib import file_digest, sha256
from pathlib import Path
from typing import Any

from warehouse import shipped, system
from warehouse.geometry.result import Geometry
from warehouse.geometry.sources import File, Sources

# A larger file is hashed again only when the file system says that it was touched.
ALWAYS_HASHED_BYTES = 64 * 2**20


class Cache:
    """One small file a result, named by the digest of all that it came from."""

    def __init__(self, directory: Path) -> None:
        self._directory = directory
        self._digests: dict[File, list[str]] = {}
        self._used: set[Path] = set()

    def geometry(self, sources: Sources) -> Geometry:
        files = [(file.name, self._digests_of(file)) for file in sources.files()]
        entry = self._entry(shipped.code_digest(), files, sources.crs, sources.area_km2)
        if kept := _load(entry):
            return Geometry(**kept)
        from warehouse.geometry.measure import measure  # brings in shapely

        geometry = measure(sources)
        _save(entry, asdict(geometry))
        return geometry

    def forget_unused(self) -> None:
        for entry in set(self._directory.glob("*.json")) - self._used:
            entry.unlink(missing_ok=True)

    def _digests_of(self, file: File) -> list[str]:
        if file not in self._digests:
            try:
                self._digests[file] = [self._digest(path) for path in file.parts()]
            except OSError as error:
                raise file.unreadable(error) from None
        return self._digests[file]

    def _digest(self, path: Path) -> str:
        if path.stat().st_size <= ALWAYS_HASHED_BYTES:
            return _hash(path)
        entry = self._entry(str(path), *system.stamp(path))
        if not (digest := _load(entry)):
            _save(entry, digest := _hash(path))
        return digest

    def _entry(self, *key: object) -> Path:
        entry = self._directory / f"{sha256(json.dumps(key).encode()).hexdigest()}.json"
        self._used.add(entry)
        return entry


def _hash(path: Path) -> str:
    with path.open("rb") as stream:
        return file_digest(stream, "sha256").hexdigest()


def _load(entry: Path) -> Any:
    """None if it is absent, or was cut short by a crash."""
    with suppress(OSError, ValueError):
        return json.loads(entry.read_bytes())
    return None


def _save(entry: Path, value: object) -> None:
    entry.parent.mkdir(parents=True, exist_ok=True)
    entry.write_text(json.dumps(value), encoding="utf-8")
