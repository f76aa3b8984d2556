"""The files that come with the package, installed or in a checkout."""

import os
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path

_PACKAGE = Path(__file__).parent
_DATA = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent

ASSETS = _DATA / "assets"
SQL = _DATA / "sql"
DAGSTER_YAML = _DATA / "dagster.yaml"

_KINDS = (".py", ".sql", ".html", ".j2", ".js", ".css")
# No table depends on these.
_PRESENTATION = tuple(f"{_PACKAGE / name}{os.sep}" for name in ("report", "cli", "demo"))


@cache
def code_digest() -> str:
    """Stands for the version of every table's method, so that nobody can forget to raise one."""
    return _digest(path for path in _files() if _makes_tables(path))


def release_digest() -> str:
    """Of all that is shipped: that code, and the report, the commands and the SQL."""
    return sha256(f"{code_digest()}{_digest_of_the_rest()}".encode()).hexdigest()


@cache
def _digest_of_the_rest() -> str:
    return _digest(path for path in _files() if not _makes_tables(path))


def _makes_tables(path: Path) -> bool:
    return path.suffix == ".py" and not str(path).startswith(_PRESENTATION)


@cache
def _files() -> list[Path]:
    return [
        path
        for package in (_PACKAGE, _PACKAGE.parent / "quality", ASSETS, SQL)
        for path in sorted(package.rglob("*"), key=Path.as_posix)
        if path.suffix in _KINDS and "_shipped" not in path.parts[len(package.parts) :]
    ]


def _digest(paths: Iterable[Path]) -> str:
    return sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
