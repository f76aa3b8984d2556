"""Rows to standard output, messages to standard error."""

import csv
import json
import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from enum import StrEnum
from io import TextIOWrapper
from itertools import count, islice
from typing import Any, NamedTuple, TextIO

from duckdb import DuckDBPyRelation
from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

MOST_TABLE_ROWS = 1000
_UNWRAPPED = 100_000

Row = Sequence[Any]
TextWriter = Callable[[list[str], Iterable[Row], TextIO], None]


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


class Digest(NamedTuple):
    """Rows with too many columns to read, and what draws them in place of the plain table."""

    relation: DuckDBPyRelation
    draw: Callable[[list[str], Iterable[Row]], None]


def prepare_streams() -> None:
    """Files and pipes get UTF-8. Windows would give them a code page that lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", text)


def show(result: DuckDBPyRelation | Digest, output: Format) -> None:
    relation, draw = result if isinstance(result, Digest) else (result, draw_table)
    if output is Format.TABLE:
        draw(relation.columns, fetched(relation))
    else:
        write = write_csv if output is Format.CSV else write_json
        write(relation.columns, fetched(relation), sys.stdout)


def fetched(relation: DuckDBPyRelation) -> Iterator[Row]:
    while chunk := relation.fetchmany(10_000):
        yield from chunk


def distinct(names: list[str]) -> list[str]:
    """A name that a join repeats gets a number, so that neither column is lost."""
    found: list[str] = []
    for name in names:
        numbered = (f"{name}_{number}" for number in count(1))
        spare = (other for other in numbered if other not in names and other not in found)
        found.append(next(spare) if name in found else name)
    return found


def unwrapped() -> Console:
    return Console(width=_UNWRAPPED)


def write_csv(names: list[str], rows: Iterable[Row], file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(names)
    writer.writerows(rows)


def write_json(names: list[str], rows: Iterable[Row], file: TextIO) -> None:
    def plain(value: Any) -> Any:
        if isinstance(value, float | Decimal):
            return float(value) if math.isfinite(value) else None
        return value

    keys = distinct(names)
    file.write("[")
    for number, row in enumerate(rows):
        record = dict(zip(keys, map(plain, row), strict=True))
        file.write(f"{',' if number else ''}\n{json.dumps(record, default=str)}")
    file.write("\n]\n")


def draw_table(names: list[str], rows: Iterable[Row]) -> None:
    """Rows too wide for the terminal are listed one below the other, so that nothing is cut."""
    shown = list(islice(rows, MOST_TABLE_ROWS + 1))
    cells = [[_cell(value) for value in row] for row in shown[:MOST_TABLE_ROWS]]
    columns = [
        Column(Text(printable(name)), justify="right" if _is_numeric(shown, i) else "left")
        for i, name in enumerate(names)
    ]
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in cells:
        table.add_row(*row)
    console, wide = Console(), unwrapped()
    if console.is_terminal and cells and wide.measure(table).maximum > console.width:
        for row in cells:
            record = Table.grid(Column(style="bold"), Column(overflow="fold"), padding=(0, 2))
            for column, cell in zip(columns, row, strict=True):
                record.add_row(column.header, cell)
            console.print(record, "")
    else:
        wide.print(table)
    if len(shown) > MOST_TABLE_ROWS:
        say(f"These are the first {MOST_TABLE_ROWS} rows; --format csv or json gives all.")


def _is_numeric(rows: list[Row], column: int) -> bool:
    return any(isinstance(row[column], int | float | Decimal) for row in rows)


def _cell(value: Any) -> Text:
    if isinstance(value, float):
        return Text(f"{value:.6g}" if abs(value) < 1e5 else f"{value:.10g}")
    return Text("NULL" if value is None else printable(str(value)))
