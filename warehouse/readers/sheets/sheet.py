"""A table of text under its header, whatever file it came from."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from warehouse.errors import InputError
from warehouse.hydrology.base import Bools
from warehouse.readers.sheets import size_limits
from warehouse.readers.sheets.source import Source

# How many of a row's cells are names that the caller is looking for.
Score = Callable[[Sequence[str]], int]
HEADER_SEARCH_ROWS = 200
_NUMBER = r"[-+−<]? ?[.,]?\d[\d .,'’]*([eE][+-]?\d+)?"
_DATE = re.compile(r"\d{1,4}([-/.])\w{1,9}\1\d{2,4}([ T][\d:.+Z -]*)?")


@dataclass(frozen=True)
class Sheet:
    """`cells` is indexed by line and has a categorical column for each place in `header`.

    Parsers work on a column's distinct texts, which is what makes large files fast. Cells
    beyond the header are in further columns. `decimal` is the mark that such a file usually has.
    `above` are the rows over the header, and `titles` their cells. `subtitles` are the comments
    over a repeat of the header, by line. `owners` are the stations that a second row of headings
    gives the columns.
    """

    source: Source
    header: list[str]
    header_line: int
    titles: list[str]
    cells: pd.DataFrame
    decimal: str
    tab: str | None = None
    above: Sequence[Sequence[str]] = ()
    subtitles: Mapping[int, str] = field(default_factory=dict)
    owners: Mapping[int, str] = field(default_factory=dict)

    def texts(self, column: int) -> pd.Index:
        return self.cells[column].array.categories

    def spread(self, column: int, by_text: Any) -> Any:
        """From one value a distinct text to one value a row."""
        return np.asarray(by_text)[self.cells[column].array.codes]

    def is_empty(self, column: int) -> Bools:
        return self.spread(column, self.texts(column) == "")

    def has_numbers(self, column: int) -> bool:
        return bool(self.texts(column).str.fullmatch(_NUMBER).any())

    def only(self, rows: Bools) -> "Sheet":
        if rows.all():
            return self
        kept = {
            key: column[rows].cat.remove_unused_categories() for key, column in self.cells.items()
        }
        return replace(self, cells=pd.DataFrame(kept))

    def line_of(self, rows: Bools) -> int:
        return int(self.cells.index[rows.argmax()])

    def refuse(self, rows: Bools, column: int, cause: str, remedy: str) -> None:
        """Raise for the first of these cells, if there is one."""
        if rows.any():
            raise self.source.fault(
                self.line_of(rows), f"{self.quote(rows, column)} {cause}", remedy
            )

    def quote(self, rows: Bools, column: int) -> str:
        return f"{self.header[column][:40]} '{self.cells[column].iloc[rows.argmax()][:40]}'"

    def header_fault(self, cause: str, remedy: str) -> InputError:
        return self.source.fault(self.header_line, cause, remedy)

    def body(self, is_footer: Callable[[list[str]], bool]) -> "Sheet":
        """Without the footer. Other rows must fit under the header."""
        end = len(self.cells)
        while end > max(len(self.cells) - HEADER_SEARCH_ROWS, 0) and is_footer(self.row(end - 1)):
            end -= 1
        body = self.only(np.arange(len(self.cells)) < end)
        for column in body.cells.columns[len(self.header) :]:
            if (filled := ~body.is_empty(column)).any():
                raise self.source.fault(
                    body.line_of(filled),
                    f"the row has more fields than the header's {len(self.header)}",
                    "Mend the line. A decimal comma needs semicolons between fields, or quotes.",
                )
        return body

    def row(self, position: int) -> list[str]:
        return [column.array[position] for _, column in self.cells.items()]

    @cached_property
    def has_comma_in_a_number(self) -> bool:
        found = (self.texts(column).str.match(r"\W?[\d.' ]*,\d") for column in self.cells.columns)
        return any(matches.any() for matches in found)

    @cached_property
    def listed(self) -> str:
        return ", ".join(f"'{name[:40]}'" for name in self.header[:12])


def is_data(row: Sequence[str]) -> bool:
    """Whether it has a number beside a date, or begins with a number and has little else."""
    cells = [cell for cell in row[:50] if cell]
    numbers = [bool(re.fullmatch(_NUMBER, cell)) for cell in cells]
    dates = [bool(_DATE.fullmatch(cell)) for cell in cells]
    if any(dates):
        return len(cells) > 1 and sum(map(max, numbers, dates)) > max(1, len(cells) / 3)
    return len(cells) > 1 and bool(row[0]) and numbers[0] and sum(numbers) > len(cells) / 2


def find_header(rows: Sequence[Sequence[str]], score: Score) -> tuple[tuple[int, int], int]:
    """The merit and position of the row with most known names, then with most cells."""
    merits = [(score(row), sum(map(bool, row))) for row in rows[:HEADER_SEARCH_ROWS]]
    best = max(merits, default=(0, 0))
    if not best[0] and merits and is_data(rows[merits.index(best)]):
        # Headings that are not known, over rows that have more cells.
        first = next(place for place, row in enumerate(rows) if is_data(row))
        # pandas leaves the heading of its dates empty.
        is_wide = first and (merits[first - 1][1] > 1 or list(rows[first - 1][:1]) == [""])
        if is_wide and merits[first - 1][1] >= max(best[1] - 1, 1):
            return best, first - 1
    return best, merits.index(best) if merits else 0


def make_sheet(
    source: Source,
    top: Sequence[Sequence[str]],
    columns: Iterable[pd.Series],
    lines: Sequence[int] | pd.Index,
    decimal: str,
    tab: str | None = None,
) -> Sheet:
    """`top` ends with the header. Empty rows, comments and repeats of the header are dropped."""
    header = [name.strip() for name in top[-1]]
    size_limits.enforce(source.name, len(header), size_limits.COLUMNS, "columns", len(top))
    cells = pd.DataFrame(dict(enumerate(map(_trimmed, columns))), copy=False).set_axis(lines)
    titles = [cell for row in top[:-1] for cell in row if cell]
    sheet = Sheet(source, header, len(top), titles, cells, decimal, tab, top[:-1])
    noise = sheet.spread(0, (sheet.texts(0) == "") | sheet.texts(0).str.startswith("#"))
    repeat = sheet.spread(0, sheet.texts(0) == header[0])
    for column in cells.columns[1:]:
        noise &= sheet.is_empty(column)
        repeat &= sheet.spread(column, sheet.texts(column) == [*header[column:], ""][0])
    subtitles = {}
    for end in np.flatnonzero(repeat):
        place = end - 1
        while place >= 0 and noise[place]:
            subtitles[int(cells.index[place])] = cells[0].iloc[place]
            place -= 1
    comments = {line: text for line, text in sorted(subtitles.items()) if text.strip("#-= ")}
    return replace(sheet.only(~(noise | repeat)), subtitles=comments)


def from_rows(
    source: Source,
    top: Sequence[Sequence[str]],
    rows: dict[int, list[str]],
    decimal: str,
    tab: str | None = None,
) -> Sheet:
    """From rows by line. Short ones are padded."""
    width = max(map(len, (top[-1], *rows.values())))
    size_limits.enforce(source.name, width, size_limits.COLUMNS, "columns")
    size_limits.enforce(source.name, width * len(rows), size_limits.PARQUET_CELLS, "cells")
    columns = (
        pd.Series([row[i] if i < len(row) else "" for row in rows.values()], dtype="str")
        for i in range(width)
    )
    return make_sheet(source, top, columns, list(rows), decimal, tab)


def _trimmed(column: pd.Series) -> pd.Categorical:
    raw = column.astype("category").cat
    texts = raw.categories.astype("str").str.strip()
    if not texts.str.isascii().all():  # so that ids that look the same are the same
        texts = texts.str.normalize("NFC").str.replace("\xa0", " ").str.strip(" \u200b\ufeff")
    if texts.equals(raw.categories) and len(texts):
        return column.astype("category").array
    codes, distinct = pd.factorize(texts)
    return pd.Categorical.from_codes(codes[raw.codes.to_numpy()], distinct)
