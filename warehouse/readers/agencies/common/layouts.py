"""A table under a preamble: finding it in a file, and bringing it into shape.

Columns and entries are asked for without the unit in their brackets, in any case, and with "|"
between alternatives.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from warehouse.readers.agencies.common import stamps
from warehouse.readers.agencies.common.cells import (
    FETCH_AGAIN,
    Line,
    calendar_dates,
    fields,
    grid,
    numbered,
)
from warehouse.readers.agencies.common.stamps import Stamps
from warehouse.readers.sheets.source import Source

_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$")
_COMMENT = "#/\ufeff "


def find(names: Iterable[str], wanted: str) -> str | None:
    """The name that the first of the alternatives means."""
    listed = list(names)
    if wanted and wanted in listed:
        return wanted
    plain = {_BRACKETS.sub("", name).lower(): name for name in reversed(listed)}
    return next((plain[one] for one in wanted.lower().split("|") if one and one in plain), None)


def bracketed(heading: str) -> str:
    return found[1].strip() if (found := _BRACKETS.search(heading)) else ""


@dataclass(frozen=True)
class Table:
    """`preamble` has the fields of each line above the headings."""

    source: Source
    preamble: list[list[str]]
    cells: pd.DataFrame

    def heading(self, wanted: str) -> str:
        """Empty if there is no such column."""
        return find(self.cells, wanted) or ""

    def entry(self, wanted: str) -> str:
        """From a line of the preamble that reads "key: value", or has those two fields."""
        lines = ("\t".join(row).lstrip(_COMMENT) for row in self.preamble)
        pairs = (re.split(r"\s*:\s*|\t", line, maxsplit=1) for line in lines)
        entries = {pair[0]: pair[1].strip() for pair in pairs if len(pair) == 2}
        return entries[key] if (key := find(entries, wanted)) else ""

    def __getitem__(self, wanted: str) -> pd.Series:
        """The column, or else the preamble's entry on every row."""
        if (name := find(self.cells, wanted)) is not None:
            return self.cells[name]
        return pd.Series(self.entry(wanted), self.cells.index, dtype="str")

    def holding(self, cells: pd.DataFrame) -> "Table":
        return replace(self, cells=cells)

    def plus(self, **columns: pd.Series | str) -> "Table":
        return self.holding(self.cells.assign(**columns))

    def days(self, *parts: str) -> Stamps:
        """From a column of dates, or three of years, months and days."""
        if len(parts) == 1:
            return stamps.of_days(stamps.written(self.source, self[parts[0]]).local)
        return stamps.of_days(calendar_dates(self.source, *(self[part] for part in parts)))

    def spread(self, value: str, by: str, names: Mapping[str, str]) -> "Table":
        """A column of values becomes one for each kind that the column `by` tells apart."""
        kinds = {name: self[value].where(self[by] == kind, "") for kind, name in names.items()}
        return self.holding(self.cells.drop(columns=self.heading(value)).assign(**kinds))

    def unfolded(self, part: str, columns: Mapping[int, tuple[str, str]]) -> "Table":
        """Days or months across become rows. Each number has a value's and a code's heading."""
        folded = [self.heading(name) for pair in columns.values() for name in pair]
        keys = self.cells.drop(columns=list(filter(None, folded)))
        rows = pd.concat(
            keys.assign(**{part: str(number)}, value=self[value], code=self[code])
            for number, (value, code) in columns.items()
        )
        return self.holding(rows[rows.value != ""].sort_index(kind="stable"))


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Recognised by a line with a heading for each pattern that it `needs`.

    The file's start must also match what it `says`. Rows may be short if they have the `least`
    fields. With `has_remarks`, text may stand beside the table and below it.
    """

    needs: Sequence[str]
    says: str = ""
    delimiters: str = ","
    least: int = 0
    has_remarks: bool = False

    def recognises(self, source: Source) -> bool:
        head = source.head
        is_likely = re.search(self.says, head) and re.search(self.needs[0], head, re.I)
        return bool(is_likely and self._headings(numbered(head)))

    def table(self, source: Source) -> Table:
        lines = numbered(source.text)
        if (found := self._headings(lines)) is None:
            raise source.fault(None, "its line of headings is damaged", FETCH_AGAIN)
        top, delimiter, names = found
        # Files that were joined repeat their preamble.
        above = {line for _, line in lines[: top + 1]}
        body = [line for line in lines[top + 1 :] if line[1] not in above and line[1][0] != "#"]
        while body and self._is_footer(body[-1][1], delimiter):
            body.pop()
        if self.has_remarks and "" in names[1:]:
            names = names[: names.index("", 1)]
        while not names[-1]:
            names.pop()
        cells = grid(source, body, delimiter, _distinct(names), self.least, self.has_remarks)
        return Table(source, [fields(line, delimiter) for _, line in lines[:top]], cells)

    def _headings(self, lines: Sequence[Line]) -> tuple[int, str, list[str]] | None:
        """The place of their line, its delimiter and the names."""
        patterns = [re.compile(needed, re.I) for needed in self.needs]
        for at, (_, line) in enumerate(lines):
            for delimiter in self.delimiters if patterns[0].search(line) else "":
                names = fields(line.lstrip(_COMMENT), delimiter)
                if all(any(map(pattern.fullmatch, names)) for pattern in patterns):
                    return at, delimiter, names
        return None

    def _is_footer(self, line: str, delimiter: str) -> bool:
        is_prose = self.has_remarks and not re.match(r'"?\d', line)
        return is_prose or not line.strip(f'{delimiter} "')


def _distinct(names: Sequence[str]) -> list[str]:
    """A heading that comes again is numbered: SYM, SYM 2, SYM 3."""
    seen: Counter[str] = Counter()
    numbered_names = []
    for name in names:
        seen[name] += 1
        numbered_names.append(name if seen[name] == 1 else f"{name} {seen[name]}")
    return numbered_names
