"""The bracketed sections of WINFAP files."""

import re

from warehouse.readers.agencies.common.cells import FETCH_AGAIN, Row, numbered
from warehouse.readers.sheets.source import Source

Sections = dict[str, list[Row]]


def has_section(source: Source, *names: str) -> bool:
    head = source.head.upper()
    opens = head.lstrip().startswith("[") and "[STATION NUMBER]" in head
    return opens and any(f"[{name}" in head for name in names)


def sections(source: Source) -> Sections:
    """The rows of each section, under its name in capitals."""
    found: Sections = {}
    name, number = None, 0
    for number, line in numbered(source.text):
        title = re.fullmatch(r"\[([^\]]+)\][\s,]*", line.strip().upper())
        if title and title[1] == "END":
            name = None
        elif title and title[1] not in found:
            name = title[1]
            found[name] = []
        elif name and not title:
            found[name].append((number, [field.strip() for field in line.split(",")]))
        else:
            cause = "this section comes twice" if title else "this line is outside any section"
            raise source.fault(number, cause, "Fetch the file again; it holds one station.")
    if name:
        raise source.fault(number, f"[{name}] is not closed by [END]", FETCH_AGAIN)
    return found


def section(source: Source, found: Sections, name: str) -> list[Row]:
    if name not in found:
        raise source.fault(None, f"it has no [{name}] section", "Fetch the file again.")
    return found[name]


def station_number(source: Source, found: Sections) -> str:
    return next((row[0] for _, row in section(source, found, "STATION NUMBER")), source.stem)


def entries(rows: list[Row]) -> dict[str, list[str]]:
    """The rest of each row, under its first field in capitals."""
    return {key.upper(): rest for _, (key, *rest) in rows if rest}
