"""The tab-separated RDB layout of the US Geological Survey."""

import re

import pandas as pd

from warehouse.readers.agencies.common.cells import Line, fields, grid, numbered, require
from warehouse.readers.agencies.common.headers import Header
from warehouse.readers.sheets.source import Source

# How a comment and the line of widths begin. A row begins with its agency.
_NO_ROW = "#123456789"


def has_column(source: Source, third: str) -> bool:
    """Whether it is RDB with this third column, which follows the comments, however many."""
    names = f"agency_cd\tsite_no\t{third}\t"
    if source.head.startswith("#") and names not in source.head:
        return f"\n{names}".encode() in source.data[:1_000_000]
    return f"\n{names}" in f"\n{source.head}"


def tables(source: Source, *needs: str) -> list[pd.DataFrame]:
    """Each site may have its own column names, followed by a line of widths."""
    blocks: list[list[Line]] = []
    for line in numbered(source.text):
        if line[1].startswith("agency_cd\t"):
            blocks.append([line])
        elif blocks and line[1][0] not in _NO_ROW:
            blocks[-1].append(line)
    return [_table(source, block, needs) for block in blocks]


def _table(source: Source, block: list[Line], needs: tuple[str, ...]) -> pd.DataFrame:
    (number, heading), *lines = block
    names = fields(heading.rstrip(), "\t")
    require(source, number, names, ["site_no", *needs, *names])
    # Editors strip the tabs that end a row.
    return grid(source, lines, "\t", names, least=3)


def site_names(source: Source) -> dict[str, Header]:
    sites = re.findall(r"\n# +USGS (\d{8,15}) +(.+)", f"\n{source.text}")
    return {site: {"name": name.strip()} for site, name in sites}
