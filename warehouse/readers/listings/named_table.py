"""A small table with named columns, such as stations, basins or cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from warehouse.errors import InputError, suggestion
from warehouse.hydrology.base import Bools, Floats
from warehouse.readers.file_settings import FileSettings
from warehouse.readers.headings import IGNORE, LISTED, bare, chosen, meaning, readings_of, snake
from warehouse.readers.listings.named_row import ANY_NUMBER, Row
from warehouse.readers.notation import numbers
from warehouse.readers.notation.units import Unit, base_of, unit_for
from warehouse.readers.sheets.opening import guarded, sheets_of, sources_of
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.sheets.source import Source, toml_text

_FOOTER = re.compile(r"(total|sum|mean|average)\b\W*$|(source|notes?)\s*:", re.I)
_OTHER_UNITS = {"km2": ("ha", "mi2"), "m": ("ft",), "km": ("m", "mi"), "m3s": ("ft3/s",)}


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

    def keyed_by(self, name: str) -> "TextTable":
        """A plain ID is the key, if nothing else is."""
        if name in self.columns or "id" not in self.columns:
            self.require(name)
            return self
        columns = {name if key == "id" else key: found for key, found in self.columns.items()}
        return replace(self, columns=columns)

    def require_unit(self, name: str) -> None:
        """Elevation without a unit must not be taken for metres, nor be overlooked."""
        for position, _ in () if name in self.columns else self.columns.values():
            heading = self.sheet.header[position]
            if LISTED.get(bare(heading)) == name:
                units = (base_of(name), *_OTHER_UNITS.get(base_of(name), ()))
                options = (f'units = {{ {toml_text(heading)} = "{unit}" }}' for unit in units)
                cause = f"'{heading}' has no unit that is known"
                raise self.sheet.source.choice(self.sheet.header_line, cause, *options)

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
        if unit and unit.factor < 0:  # under °W, people write 77 and -77 for the same place
            values = np.abs(values)
        return unit.convert(values) if unit else values, unreadable


def read_table(path: Path, name: str, settings: FileSettings) -> TextTable:
    """Of a workbook, the tab with most known columns. `name` is what messages call the file."""
    source, *others = sources_of(path, name, settings)
    if others:
        raise InputError(name, None, "the archive holds several files", "Keep the one table.")
    return table_of(source)


def table_of(source: Source) -> TextTable:
    settings = source.settings

    def score(row: Sequence[str]) -> int:
        return len({_column(cell, settings)[0] for cell in row[:50]} & set(LISTED.values()))

    with guarded(source):
        sheet = max(sheets_of(source, score), key=lambda found: score(found.header))
    sheet = _with_units_in_header(sheet).body(lambda row: _is_footer(row, len(sheet.header)))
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
    given = meaning(settings.columns, heading)
    for start, stated in readings_of(heading):
        name = given or LISTED.get(start, "")
        spelling = chosen(settings.units, heading, start, name) or stated or ""
        if unit := unit_for(spelling, base_of(name)):
            return name, unit
    name = given or LISTED.get(bare(heading), "")
    needs_unit = unit_for(base_of(name), base_of(name)) is not None
    if name and (given or not needs_unit or snake(heading) == name):
        return name, None
    return snake(heading.replace("%", " pct")), None


def _with_units_in_header(sheet: Sheet) -> Sheet:
    """A row of units has no number, and a unit of height or area among its cells."""
    row = [cell.strip("()[] -–") for cell in sheet.row(0)] if len(sheet.cells) else []
    has_unit = any(unit_for(cell, "m") or unit_for(cell, "km2") for cell in row[1:])
    if not has_unit or any(re.match(r"[.,]?\d", cell) for cell in row):
        return sheet
    pairs = zip(sheet.header, row, strict=False)
    header = [f"{name} ({unit})" if _converts(name, unit) else name for name, unit in pairs]
    return replace(sheet.only(np.arange(len(sheet.cells)) > 0), header=header)


def _converts(heading: str, unit: str) -> bool:
    return unit_for(unit, base_of(LISTED.get(snake(heading), ""))) is not None


def _is_footer(row: list[str], width: int) -> bool:
    """A label or a sentence. A short name alone is a row: its outline may give the rest."""
    first, *others = filter(None, row)
    is_prose = len(first.split()) > 3 or bool(re.search(r"[:©]|\s.*\d{4}|\.$", first))
    return bool(_FOOTER.match(first)) or (width > 1 and not others and is_prose)
