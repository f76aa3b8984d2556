"""Text with commas, semicolons, tabs, bars or spaces between its fields."""

import csv
import io
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from warehouse.readers.sheets import size_limits
from warehouse.readers.sheets.sheet import (
    HEADER_SEARCH_ROWS,
    Score,
    Sheet,
    find_header,
    from_rows,
    make_sheet,
)
from warehouse.readers.sheets.source import Source

DELIMITERS = ("\t", ";", ",", "|", " ")


def read_delimited(source: Source, score: Score) -> Sheet:
    data = _plain_utf8(source)
    _refuse_documents(source, data)
    if not data.strip():
        raise source.fault(None, "the file is empty", "Fill it or delete it.")
    ends = _line_ends(data)
    lengths = np.diff(ends, prepend=-1)
    longest = int(lengths.argmax())
    size_limits.enforce(
        source.name, lengths[longest], size_limits.LINE_CHARACTERS, "characters a line", longest + 1
    )

    lines = data[: ends[:HEADER_SEARCH_ROWS][-1]].decode(errors="ignore").split("\n")
    delimiter, top = _layout(lines, score)
    decimal = "," if delimiter == ";" else "."
    if delimiter != " " and (columns := _regular(data, delimiter, top, len(lengths))):
        return make_sheet(source, top, columns, pd.RangeIndex(len(top), len(lengths)) + 1, decimal)

    rows = _irregular(source, data, delimiter, len(top))
    widths = {n: len(row) for n, row in rows.items() if any(c[:1].isdigit() for c in row[:2])}
    last = None if data.endswith(b"\n") else max(rows, default=None)
    _refuse_short_rows(source, widths, top[-1], last, delimiter)
    return from_rows(source, top, rows, decimal)


def _refuse_documents(source: Source, data: bytes) -> None:
    if not re.match(rb'\s*([<{]|\[\s*[\[{"\]])', data):
        return
    if not re.search(rb"(?i)<(!doctype html|html|body|table)\b", data[:2000]):
        cause = "it is XML or JSON of a kind that is not read"
        raise source.fault(1, cause, "See what it says. If it holds records, save them as CSV.")
    if len(re.findall(rb"(?i)<td[^>]*>\s*\d", data[:200_000])) > 3:
        remedy = "Open it in a spreadsheet, and save it as CSV or .xlsx."
        raise source.fault(1, "it is a table within a web page, which is not read", remedy)
    remedy = "A download may have failed: fetch it again."
    raise source.fault(1, "it is a web page, and not a table", remedy)


def _refuse_short_rows(
    source: Source, widths: dict[int, int], header: list[str], unended: int | None, delimiter: str
) -> None:
    """`widths` are those of the rows of data, and `unended` is a last line without its end."""
    others = [width for line, width in widths.items() if line != unended]
    is_ragged = header[-1:] == ["31"]  # days across
    if unended in widths and widths[unended] < min([len(header), *others]) and not is_ragged:
        cause = f"the row has {widths[unended]} of {len(header)} fields, as if half-written"
        raise source.fault(unended, cause, "Complete the line, or fetch the file again.")
    for line, width in widths.items() if delimiter == " " else ():
        if width < len(header) - 3 * is_ragged:
            cause = f"the row has {width} of {len(header)} fields, and spaces do not show which"
            remedy = "Write NA for a missing value and headings without spaces, or use commas."
            raise source.fault(line, cause, remedy)


def _plain_utf8(source: Source) -> bytes:
    """ASCII is left as it is, to save two copies of a large file."""
    data = source.data
    if data.isascii() and b"\0" not in data and not source.settings.encoding:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data
    else:
        data = source.text.encode(errors="replace")
    return data.removesuffix(b"\x1a")  # DOS's end of file


def _line_ends(data: bytes) -> Any:
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
    return ends if data.endswith(b"\n") else np.append(ends, len(data))


def _layout(lines: list[str], score: Score) -> tuple[str, list[list[str]]]:
    """The delimiter that shows the best header, and the rows down to that header."""
    found = []
    for delimiter in [d for d in DELIMITERS if any(d in line for line in lines)] or [","]:
        rows = [_split(line, delimiter) for line in lines]
        (known, cells), position = find_header(rows, score)
        # Spaces also part words, so they count only if nothing else gives a table.
        merit = (known > 0 and cells > 1, delimiter != " ", known, cells)
        found.append((merit, delimiter, rows[: position + 1]))
    return max(found, key=lambda layout: layout[0])[1:]


def _split(line: str, delimiter: str) -> list[str]:
    with suppress(csv.Error):
        cells = [cell.strip() for cell in next(_reader([line], delimiter, strict=False), [])]
        return _with_brackets_joined(cells) if delimiter == " " else cells
    return []


def _with_brackets_joined(words: list[str]) -> list[str]:
    """Between spaces, neither the unit of `Flow (m3/s)` nor a comment's # is a heading."""
    cells: list[str] = []
    for word in words[words[:1] == ["#"] :]:
        if cells and word.startswith(("(", "[")) and not cells[-1].endswith((")", "]")):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _reader(lines: Iterable[str], delimiter: str, strict: bool) -> Any:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _regular(data: bytes, delimiter: str, top: list[list[str]], lines: int) -> list[pd.Series]:
    """The fast way. Gives nothing unless every line is one row of the header's width."""
    names = [str(position) for position in range(len(top[-1]))]
    if b' "' in data or data.count(b'"') % 2:
        return []
    with suppress(pa.ArrowInvalid):
        table = arrow_csv.read_csv(
            pa.BufferReader(data),
            arrow_csv.ReadOptions(skip_rows=len(top), column_names=names),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string()))
            ),
        )
        if len(table) == lines - len(top):
            return [column.to_pandas() for column in table.columns]
    return []


def _irregular(source: Source, data: bytes, delimiter: str, skip: int) -> dict[int, list[str]]:
    text = io.StringIO(data.decode())
    for _ in range(skip):
        text.readline()
    reader, rows, line = _reader(text, delimiter, strict=True), {}, skip + 1
    try:
        for row in reader:
            is_comment = row and (row[0].startswith("# ") or (delimiter, row[0]) == (" ", "#"))
            rows[line] = [" ".join(row)] if is_comment else row
            line = skip + reader.line_num + 1
    except csv.Error as error:
        cause = f"a quotation mark is out of place ({error})"
        raise source.fault(line, cause, "Mend the line, or fetch the file again.") from None
    return rows
