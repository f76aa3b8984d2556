"""Text cut into cells, and cells read strictly.

A frame of cells holds stripped text. Its index is the line number or, where there are no lines,
a place such as "item 3", so that any fault can be pointed at.
"""

import csv
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from warehouse.readers.sheets.source import Source

Line = tuple[int, str]
Row = tuple[int, list[str]]

FETCH_AGAIN = "Fetch the file again, or correct it there."
_MANY_LINES = 2000


def numbered(text: str) -> list[Line]:
    """The lines that are not blank. DOS files may end in Ctrl-Z."""
    lines = enumerate(text.rstrip("\x1a \n").split("\n"), start=1)
    return [(number, line) for number, line in lines if line.strip()]


def fields(line: str, delimiter: str | None) -> list[str]:
    """Without a delimiter, any run of white space separates."""
    if delimiter and '"' in line:
        parts = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        parts = line.split(delimiter)
    return [part.strip() for part in parts]


def split(lines: Iterable[Line], delimiter: str | None) -> list[Row]:
    return [(number, fields(line, delimiter)) for number, line in lines]


def table(
    source: Source, rows: Sequence[Row], names: Sequence[str], least: int = 0
) -> pd.DataFrame:
    """Every row must have a field for each name, or for the first `least` of them."""
    width = len(names)
    for number, row in rows:
        if len(row) < (least or width) or any(row[width:]):
            cause = f"it has {len(row)} fields where {width} are expected"
            raise source.fault(number, cause, FETCH_AGAIN)
    padded = [row if len(row) == width else (row + [""] * width)[:width] for _, row in rows]
    return pd.DataFrame(padded, index=[number for number, _ in rows], columns=names, dtype="str")


def grid(
    source: Source,
    lines: Sequence[Line],
    delimiter: str | None,
    names: Sequence[str],
    least: int = 0,
    has_remarks: bool = False,
) -> pd.DataFrame:
    """The `table` of these lines. With `has_remarks`, what follows the last name is dropped."""
    if len(lines) > _MANY_LINES:
        with suppress(pa.ArrowInvalid, ValueError):
            return _even_grid(lines, delimiter, names)
    rows = split(lines, delimiter)
    if least and rows and not source.text.endswith("\n"):
        _refuse_cut_off(
            source, rows[-1], min(len(names), len(rows[-2][1]) if rows[1:] else len(names))
        )
    if has_remarks:
        rows = [(number, row[: len(names)]) for number, row in rows]
    return table(source, rows, names, least)


def _refuse_cut_off(source: Source, last: Row, usual: int) -> None:
    """Rows may be short, but not one that is shorter than the row before and has no line end."""
    number, row = last
    if len(row) < usual and number > source.text.count("\n"):
        cause = f"it has {len(row)} fields where {usual} are expected"
        raise source.fault(number, cause, FETCH_AGAIN)


def _even_grid(lines: Sequence[Line], delimiter: str | None, names: Sequence[str]) -> pd.DataFrame:
    """The fast way, which raises unless every line has a field for each name."""
    keys = [str(position) for position in range(len(names))]
    found = arrow_csv.read_csv(
        pa.BufferReader("\n".join([line for _, line in lines]).encode()),
        arrow_csv.ReadOptions(column_names=keys, use_threads=False),
        arrow_csv.ParseOptions(delimiter=delimiter or " "),
        arrow_csv.ConvertOptions(column_types=dict.fromkeys(keys, pa.string())),
    )
    cells = pd.DataFrame(
        {key: pd.Series(found[key], dtype="str").str.strip(' \t"') for key in keys}
    )
    if not delimiter and (cells == "").any(axis=None):
        raise ValueError("several spaces are one delimiter")
    return cells.set_axis([number for number, _ in lines]).set_axis(names, axis=1)


def headed_table(
    source: Source, lines: Sequence[Line], delimiter: str | None, needs: Iterable[str] = ()
) -> pd.DataFrame:
    """The first line names the columns."""
    [(number, names)] = split(lines[:1], delimiter)
    require(source, number, names, needs)
    return grid(source, lines[1:], delimiter, names)


def require(source: Source, line: int, names: Sequence[str], needs: Iterable[str]) -> None:
    for name in needs:
        if names.count(name) != 1:
            raise source.fault(line, f"there must be one column '{name}'", FETCH_AGAIN)


def refuse(
    source: Source, cells: pd.Series, wrong: pd.Series, cause: str, remedy: str = FETCH_AGAIN
) -> None:
    """Raise at the first of the cells that are wrong, if any is."""
    if wrong.any():
        place, text = next(iter(cells[wrong].items()))
        if isinstance(place, str):
            raise source.fault(None, f"'{text[:40]}' in {place} {cause}", remedy)
        raise source.fault(int(place), f"'{text[:40]}' {cause}", remedy)


def numbers(source: Source, cells: pd.Series, missing: Iterable[float | str] = ()) -> pd.Series:
    """NaN for an empty cell and for the format's and the user's missing codes."""
    codes = ["", *missing, *source.settings.missing]
    absent = cells.isin([code for code in codes if isinstance(code, str)])
    places, texts = pd.factorize(cells.mask(absent, ""))
    distinct = pd.to_numeric(texts, errors="coerce").to_numpy("float64", na_value=np.nan)
    values = pd.Series(distinct[places], cells.index, name=cells.name)
    refuse(source, cells, ~absent & ~np.isfinite(values), "is not a number")
    return values.mask(values.isin([code for code in codes if not isinstance(code, str)]))


def dates(source: Source, cells: pd.Series, *formats: str) -> pd.Series:
    """Each cell in the first format that fits it, the user's being the last."""
    times = pd.Series(pd.NaT, index=cells.index, dtype="datetime64[us]")
    for spelling in filter(None, (*formats, source.settings.date_format)):
        fitting = cells
        if spelling.startswith("%Y%m%d"):
            # Without separators, a lost digit would still give a date.
            fitting = cells.where(cells.str.len() == len(spelling) + 2)
        times = times.fillna(pd.to_datetime(fitting, format=spelling, errors="coerce"))
        if times.notna().all():
            break
    refuse(source, cells, times.isna(), "is not a date")
    return times


def calendar_dates(source: Source, year: pd.Series, month: pd.Series, day: pd.Series) -> pd.Series:
    return dates(source, year + "-" + month + "-" + day, "%Y-%m-%d")


def ended_early(source: Source, promise: str) -> str:
    """A file that stops within a line is half-written; one cut between lines earns this note."""
    cause = f"it ends before {promise}"
    if not source.text.endswith("\n"):
        raise source.fault(source.text.count("\n") + 1, cause, "Fetch the file again.")
    return f"The file has been shortened: {cause}."
