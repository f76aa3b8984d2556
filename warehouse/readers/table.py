"""A small table with named columns, such as stations, basins or cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from warehouse.errors import InputError, suggestion
from warehouse.hydrology.base import Bools, Floats
from warehouse.readers import numbers
from warehouse.readers.headings import IGNORE, LISTED, chosen, readings_of, snake
from warehouse.readers.opening import guarded, sheets_of, sources_of
from warehouse.readers.rows import ANY_NUMBER, Row
from warehouse.readers.sheet import Sheet
from warehouse.readers.units import Unit, base_of, unit_for
from warehouse.study.file_settings import FileSettings

_FOOTER = re.compile(r"(total|sum|mean|average)\b\W*$|(source|notes?)\s*:", re.I)


@dataclass(frozen=True)
class TextTable:
    """`columns` maps each name to its place in the sheet and the unit that its numbers have."""

    sheet: Sheet
    columns: dict[str, tuple[int, Unit | None]]

    @property
    def file(self) -> str:
        return self.sheet.source.name

    @property
    def names(self) -> list[str]:
        return list(self.columns)

    def require(self, *names: str) -> None:
        for name in names:
            if name not in self.columns:
                cause = f"there is no column '{name}' among {self.sheet.listed}"
                raise self.sheet.header_fault(cause, f"Add it.{suggestion(name, self.names)}")

    def filled_numbers(self, name: str, within: tuple[float, float] = ANY_NUMBER) -> Floats:
        column, (values, unreadable) = self.columns[name][0], self._parse(name)
        self.sheet.refuse(unreadable, column, "is not a number", "Correct it.")
        self.sheet.refuse(np.isnan(values), column, "is missing", "Fill it in or delete the row.")
        outside = (values < within[0]) | (values > within[1])
        self.sheet.refuse(
            outside, column, "is not between {:g} and {:g}".format(*within), "Check it."
        )
        return values

    def numbers_or_text(self, name: str) -> list[Any]:
        """Numbers if the whole column is numbers and none looks like a code, such as 007."""
        (values, unreadable), texts = self._parse(name), self._texts(name)
        if unreadable.any() or name.endswith("_id") or any(re.match(r"0\d", t) for t in texts):
            return [text or None for text in texts]
        return list(values)

    def rows(self) -> Iterator[Row]:
        texts = {name: self._texts(name) for name in self.columns}
        parsed = {name: self._parse(name) for name in texts if not name.endswith(("_id", "name"))}
        for i, line in enumerate(self.sheet.cells.index):
            found = {
                name: float(values[i]) if unreadable[i] or np.isfinite(values[i]) else None
                for name, (values, unreadable) in parsed.items()
            }
            yield Row(self.file, int(line), {name: text[i] for name, text in texts.items()}, found)

    def _texts(self, name: str) -> list[str]:
        return list(self.sheet.cells[self.columns[name][0]])

    def _parse(self, name: str) -> tuple[Floats, Bools]:
        column, unit = self.columns[name]
        values, _, unreadable = numbers.parse(self.sheet, column)
        if name not in ("longitude", "x", "y"):  # -99 degrees is in America
            values = np.where(np.isin(values, numbers.NEGATIVE_CODES), np.nan, values)
        return unit.convert(values) if unit else values, unreadable


def read_table(path: Path, name: str, settings: FileSettings) -> TextTable:
    """Of a workbook, the tab with most known columns. `name` is what messages call the file."""
    source, *others = sources_of(path, name, settings)
    if others:
        raise InputError(name, None, "the archive holds several files", "Keep the one table.")

    def score(row: Sequence[str]) -> int:
        return len({_column(cell, settings)[0] for cell in row[:50]} & set(LISTED.values()))

    with guarded(source):
        sheet = max(sheets_of(source, score), key=lambda found: score(found.header))
    sheet = sheet.body(lambda row: _is_footer(row, len(sheet.header)))
    columns: dict[str, tuple[int, Unit | None]] = {}
    for position, heading in enumerate(sheet.header):
        known, unit = _column(heading, settings)
        if known in columns:
            raise sheet.header_fault(f"two columns are named '{known}'", "Name each column once.")
        if known and known != IGNORE:
            columns[known] = (position, unit)
    return TextTable(sheet, columns)


def _column(heading: str, settings: FileSettings) -> tuple[str, Unit | None]:
    """Area (ha) is area_km2 with a conversion. A bare Area has no unit, and keeps its own name."""
    given, spelling = chosen(settings.columns, heading), chosen(settings.units, heading)
    for position, (bare, stated) in enumerate(readings_of(heading)):
        name = given or LISTED.get(bare, "")
        if name and (unit := unit_for(spelling or stated or "", base_of(name))):
            return name, unit
        needs_unit = unit_for(base_of(name), base_of(name)) is not None
        if name and position == 0 and (given or not needs_unit or (bare, stated) == (name, None)):
            return name, None
    return snake(heading.replace("%", " pct")), None


def _is_footer(row: list[str], width: int) -> bool:
    filled = [cell for cell in row if cell]
    return bool(_FOOTER.match(filled[0])) or (width > 1 and len(filled) == 1 and " " in filled[0])
