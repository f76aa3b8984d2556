"""The files of report/. Each page says in its head what it was drawn from."""

import re
from collections import Counter
from collections.abc import Iterable
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

from warehouse import system

INDEX = "index.html"
_STAMP = re.compile(rb'<meta name="generator" content="Floodmark (\w*)">')
_HEAD_BYTES = 200
_RESERVED = re.compile(r"index|con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_PACKAGE = Path(__file__).parent


def names(basin_ids: Iterable[str]) -> dict[str, str]:
    """A page is named after its basin, if that is safe and unique on any file system."""
    stems = {b: re.sub(r"[^A-Za-z0-9_-]+", "_", b)[:60] for b in basin_ids}
    alike = Counter(basin_id.lower() for basin_id in stems)

    def name(basin_id: str, stem: str) -> str:
        if stem == basin_id and alike[stem.lower()] == 1 and not _RESERVED.fullmatch(stem):
            return f"{stem}.html"
        return f"{stem}~{sha256(basin_id.encode()).hexdigest()[:10]}.html"

    return {basin_id: name(basin_id, stem) for basin_id, stem in stems.items()}


def sheet_of(page: str) -> str:
    """No page's name has a second dot."""
    return f"{page.removesuffix('.html')}.sheet.html"


def stamp_of(page: Path) -> str | None:
    """None for a file that is not there, or is not a page of ours."""
    if not page.is_file():
        return None
    with page.open("rb") as file:
        found = _STAMP.search(file.read(_HEAD_BYTES))
    return found[1].decode() if found else None


def write(path: Path, content: bytes) -> None:
    """A file that holds this already is left alone."""
    if not (path.is_file() and path.stat().st_size == len(content)) or path.read_bytes() != content:
        system.write(path, content)


def write_scripts(report: Path) -> None:
    plotly = find_spec("plotly")  # found, not imported
    assert plotly and plotly.origin
    library = Path(plotly.origin).parent / "package_data" / "plotly.min.js"
    (report / "static").mkdir(parents=True, exist_ok=True)
    for source in (library, *(_PACKAGE / "static").iterdir()):
        write(report / "static" / source.name, source.read_bytes())
