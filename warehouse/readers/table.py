"""A CSV file as columns of text. Types are never guessed: the caller asks for them."""

import csv
import gzip
import io
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from warehouse.errors import InputError, suggestion
from warehouse.hydrology.base import Bools, Floats
from warehouse.readers.rows import ANY_NUMBER, Row

_MISSING_WORDS = ("", "na", "n/a", "nan", "null", "-")
_NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?"


@dataclass(frozen=True)
class TextTable:
    """`cells` is indexed by line number."""

    file: str
    cells: pd.DataFrame

    @property
    def names(self) -> list[str]:
        return list(self.cells.columns)

    def require(self, *columns: str) -> None:
        for column in columns:
            if column not in self.names:
                cause = f"there is no column '{column}' among: {', '.join(self.names)[:200]}"
                raise InputError(self.file, 1, cause, f"Add it.{suggestion(column, self.names)}")

    def refuse(self, bad: Bools, column: str, cause: str, remedy: str) -> None:
        """Raise for the first bad cell of a column, if there is one."""
        if bad.any():
            first = self.cells[column][bad]
            cause = f"{column} '{first.iloc[0][:40]}' {cause}"
            raise InputError(self.file, int(first.index[0]), cause, remedy)

    def numbers(self, column: str) -> Floats:
        """NaN where the value is missing."""
        values, unreadable = self._parse(column)
        self.refuse(unreadable, column, "is not a number", "Correct it or leave it empty.")
        return values

    def filled_numbers(self, column: str, within: tuple[float, float] = ANY_NUMBER) -> Floats:
        values = self.numbers(column)
        self.refuse(np.isnan(values), column, "is missing", "Fill it in or delete the row.")
        outside = (values < within[0]) | (values > within[1])
        self.refuse(outside, column, f"is not between {within[0]:g} and {within[1]:g}", "Check it.")
        return values

    def numbers_or_text(self, column: str) -> list[Any]:
        """Numbers if the whole column is numbers."""
        values, unreadable = self._parse(column)
        return [text or None for text in self.cells[column]] if unreadable.any() else list(values)

    def rows(self) -> Iterator[Row]:
        parsed = {name: self._parse(name) for name in self.names}
        for i, (line, texts) in enumerate(self.cells.to_dict("index").items()):
            numbers = {
                name: float(values[i]) if unreadable[i] or np.isfinite(values[i]) else None
                for name, (values, unreadable) in parsed.items()
            }
            yield Row(self.file, line, texts, numbers)

    def _parse(self, column: str) -> tuple[Floats, Bools]:
        text = self.cells[column]
        is_number = text.str.fullmatch(_NUMBER)
        values = text.where(is_number).astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)
        return values, (~is_number & ~text.str.lower().isin(_MISSING_WORDS)).to_numpy()


def read_table(path: Path, name: str) -> TextTable:
    """`name` is what messages call the file."""
    reader = csv.reader(io.StringIO(_text(path, name), newline=""), strict=True)
    try:
        rows = {reader.line_num: row for row in reader if any(row)}  # noqa: B035
    except csv.Error as error:
        raise InputError(name, reader.line_num, str(error), "Save it again as CSV.") from None
    if not rows:
        raise InputError(name, None, "the file is empty", "Fill it or delete it.")
    names = [cell.strip().lower() for cell in rows.pop(min(rows))]
    if len(set(names)) < len(names) or "" in names:
        raise InputError(name, 1, "a column name is empty or repeated", "Name each column once.")
    for line, row in rows.items():
        if len(row) != len(names):
            cause = f"{len(row)} fields where the header has {len(names)}"
            raise InputError(name, line, cause, "Mend the line, or fetch the file again.")
    cells = pd.DataFrame(list(rows.values()), index=list(rows), columns=names, dtype="str")
    return TextTable(name, cells.apply(lambda column: column.str.strip()))


def _text(path: Path, name: str) -> str:
    try:
        data = path.read_bytes()
        return (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("utf-8-sig")
    except (OSError, EOFError, zlib.error) as error:
        cause = f"it cannot be read ({getattr(error, 'strerror', None) or error})"
        raise InputError(name, None, cause, "Copy it here again.") from None
    except UnicodeDecodeError:
        raise InputError(name, None, "it is not UTF-8 text", "Save it as UTF-8 CSV.") from None
