"""The files that come with the package, installed or in a checkout."""

from functools import cache
from hashlib import sha256
from pathlib import Path

_PACKAGE = Path(__file__).parent
_DATA = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent

ASSETS = _DATA / "assets"
SQL = _DATA / "sql"
DAGSTER_YAML = _DATA / "dagster.yaml"


@cache
def code_digest() -> str:
    """Stands for the version of every method and page, so that nobody can forget to raise one."""
    sources = [
        path
        for package in (_PACKAGE, _PACKAGE.parent / "quality", ASSETS)
        for path in sorted(package.rglob("*"))
        if path.suffix in (".py", ".html") and "_shipped" not in path.relative_to(package).parts
    ]
    return sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
