"""Numbers as people write them."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from pyarrow import compute

from warehouse.hydrology.base import Bools, Floats
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.sheets.workbooks import PARQUET_MARK

NEGATIVE_CODES = tuple(
    float(f"-{'9' * whole}.{'9' * part}") for whole in range(2, 10) for part in range(4)
)
_MISSING = re.compile(
    r"|n/?a|n\.a\.?|nan|null|none|missing|m|[-–—.?*]+|#(n/a|n/d|nv|value!|div/0!)"
    r"|[ns][./]?d\.?|no ?data|<na>",
    re.I,
)
_TRACE = re.compile(r"t|tr\.?|trace|<\s*0?[.,]\d+", re.I)
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(([1-9]\d{{0,2}}([{other}'’\s]\d{{3}})+|\d+)([{mark}]\d*)?|[{mark}]\d+)(e[+-]?\d\d?)?",
        re.I | re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_PLAIN = r"^-?\d{1,30}(\.\d+)?$"
_LEAST_BESIDE_THOUSANDS = 100


class Numbers(NamedTuple):
    """One entry a row. A value is NaN if it is missing, a trace or unreadable."""

    values: Floats
    is_trace: Bools
    is_unreadable: Bools


def parse(sheet: Sheet, column: int) -> Numbers:
    """The user's codes for a missing value are left out; sentinels are not."""
    texts, codes = sheet.texts(column), sheet.source.settings.missing
    values, trace, unreadable = np.full(len(texts), np.nan), *np.zeros((2, len(texts)), dtype=bool)
    plain = np.asarray(texts.str.match(_PLAIN), dtype=bool)
    # Only beside commas or larger whole numbers can 1.234 be anything but a plain number.
    commas = (sheet.source.settings.decimal, sheet.decimal)
    if "," in commas or sheet.has_comma_in_a_number or _may_be_thousands(sheet, column):
        plain &= ~texts.str.contains(r"\.\d{3}$")
    values[plain] = compute.cast(pa.array(texts[plain]), pa.float64()).to_numpy()
    mark = None
    for position, text in zip(np.flatnonzero(~plain), texts[~plain], strict=True):
        if text in codes or _MISSING.fullmatch(text):
            continue
        readings = _readings(text)
        if len(set(readings.values())) > 1:
            mark = mark or _decimal_mark(sheet, column, text)
            readings = {mark: readings[mark]}
        values[position] = next(iter(readings.values()), np.nan)
        trace[position] = bool(_TRACE.fullmatch(text))
        unreadable[position] = not readings
    for code in codes:
        with suppress(ValueError):
            values[values == float(code)] = np.nan
    return Numbers(*(sheet.spread(column, found) for found in (values, trace, unreadable)))


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that makes sense of the text."""
    text = re.sub(r"\s", " ", text.replace("−", "-").replace("–", "-"))
    return {
        mark: float(re.sub(rf"[^\de+\-{mark}]", "", text.lower()).replace(",", "."))
        for mark, spelling in _SPELLINGS.items()
        if len(text) < 40 and spelling.fullmatch(text)
    }


def _decimal_mark(sheet: Sheet, column: int, doubtful: str) -> str:
    """For 1,234 or 1.234: as set, else as the column or sheet shows, else as such files have it."""
    if chosen := sheet.source.settings.decimal:
        return chosen
    for columns in ([column], sheet.cells.columns):
        found = (_readings(text) for other in columns for text in sheet.texts(other)[:5000])
        shown = {mark for readings in found if len(readings) == 1 for mark in readings}
        if len(shown) == 1:
            return shown.pop()
        if shown:
            break
    if sheet.decimal in doubtful and not shown and not _may_be_thousands(sheet, column):
        return sheet.decimal
    rows = sheet.spread(column, sheet.texts(column) == doubtful)
    cause = f"{sheet.quote(rows, column)} may have a decimal mark or a thousands separator"
    raise sheet.source.choice(sheet.line_of(rows), cause, 'decimal = "."', 'decimal = ","')


def _may_be_thousands(sheet: Sheet, column: int) -> bool:
    """As with 945 beside 1.320, where every mark has three digits after it."""
    texts = sheet.texts(column)
    marked = texts[texts.str.match(r"\d*[.,]\d")]
    if marked.empty or not marked.str.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}").all():
        return False
    whole = texts[texts.str.fullmatch(r"[0-9]{1,9}")].astype(int)
    whole = whole[~whole.isin([999, 9999, 99999])]
    is_text = not sheet.source.data.startswith(PARQUET_MARK)
    return is_text and len(whole) > 0 and _LEAST_BESIDE_THOUSANDS <= whole.max() < 1000
