"""The UK National River Flow Archive: metadata, then date, value and flag, as CSV or JSON."""

import re

import pandas as pd

from warehouse import variables
from warehouse.readers.agencies.common import documents
from warehouse.readers.agencies.common.cells import (
    dates,
    ended_early,
    numbered,
    numbers,
    split,
    table,
)
from warehouse.readers.agencies.common.headers import Header, described
from warehouse.readers.agencies.common.series import series
from warehouse.readers.contents import Contents, Flag, Resolution
from warehouse.readers.sheets.source import Source

_DATA_TYPES = {
    "gdf": (variables.DISCHARGE, Resolution.DAY),
    "ndf": (variables.DISCHARGE, Resolution.DAY),
    "cdr": (variables.RAIN, Resolution.DAY),
    "amax-flow": (variables.PEAK, Resolution.ANNUAL),
    "pot-flow": (variables.PEAK, Resolution.PARTIAL),
}
_MEANINGS = {"E": Flag.ESTIMATED, "S": Flag.SUSPECT}
_KEYS = [
    *("station.id", "station.name", "station.longitude", "station.latitude"),
    *("dataType.id", "dataType.name", "dataType.units"),
]
_SQUARES = "ABCDEFGHJKLMNOPQRSTUVWXYZ"


def recognises(source: Source) -> bool:
    is_csv = source.head.startswith("file,timestamp,") and "\ndatabase," in source.head
    return is_csv or documents.mentions(source, '"data-type"', '"data-stream"')


def read(source: Source) -> Contents:
    about, cells = _from_csv(source) if source.head.startswith("file,") else _from_json(source)
    data_type, station = about.get("dataType.id", ""), about.get("station.id") or source.stem
    if data_type not in _DATA_TYPES:
        remedy = f"Fetch one of {', '.join(_DATA_TYPES)}."
        raise source.fault(None, f"its data type '{data_type}' cannot be used", remedy)
    variable, resolution = _DATA_TYPES[data_type]
    time = dates(source, cells.date, "%Y-%m-%d", "%Y-%m-%dT%H:%M:%S")
    values = series(
        source,
        numbers(source, cells.value).mask(cells.flag == "M"),
        variable,
        about.get("dataType.units", ""),
        codes=cells.flag,
        meanings=_MEANINGS,
        station_id=station,
        time=time.dt.normalize(),
        resolution=resolution.value,
    )
    notes = [f"The series is '{about.get('dataType.name', data_type)}'."]
    last = about.get("data.last", "")[:10]
    if resolution is Resolution.DAY and not (cells.date >= last).any():
        notes.append(ended_early(source, f"its stated last day, {last}"))
    facts = described({key.removeprefix("station."): text for key, text in about.items()})
    facts |= _place(about.get("station.gridReference", ""))
    return Contents("NRFA", values, {station: facts}, notes=notes)


def _from_csv(source: Source) -> tuple[dict[str, str], pd.DataFrame]:
    rows = split(numbered(source.text), ",")
    top = next((at for at, (_, row) in enumerate(rows) if re.match(r"\d{4}-", row[0])), len(rows))
    about = {f"{row[0]}.{row[1]}": row[2] for _, row in rows[:top] if len(row) > 2}
    return about, table(source, rows[top:], ["date", "value", "flag"], least=2)


def _from_json(source: Source) -> tuple[dict[str, str], pd.DataFrame]:
    """Dates and values take turns in one list. A value with a flag is a pair."""
    document = documents.parsed(source)
    about = {key: documents.text(document, key.replace("dataType", "data-type")) for key in _KEYS}
    stream = document.get("data-stream")
    if not isinstance(stream, list) or len(stream) % 2:
        cause = "its data-stream is no list of dates and values"
        raise source.fault(None, cause, "Fetch it again, with its dates.")
    pairs = [
        {"date": day, "value": held} for day, held in zip(stream[::2], stream[1::2], strict=True)
    ]
    cells = documents.items(source, pairs, ["date", "value"])
    flagged = cells.value.str.extract(r"^(?:None|([^,]*)),?(?:None|(.*))$").fillna("")
    return about, cells.assign(value=flagged[0], flag=flagged[1])


def _place(reference: str) -> Header:
    """A British grid reference such as SU642916, or an Irish one such as IH460730."""
    match = re.fullmatch(r"([HNOST]|I?)([A-HJ-Z])((?:\d\d){2,5})", reference.replace(" ", ""))
    if not match:
        return {}
    large, small, digits = match.groups()
    half = len(digits) // 2
    x, y = (float(part.ljust(5, "0")) for part in (digits[:half], digits[half:]))
    # Letters run in five rows of five from the north-west; the grids start at squares SV and V.
    row, column = divmod(_SQUARES.index(small), 5)
    x, y = x + column * 100_000, y + (4 - row) * 100_000
    if large in ("I", ""):
        return {"x": x, "y": y, "crs": "EPSG:29902"}
    row, column = divmod(_SQUARES.index(large), 5)
    return {"x": x + (column - 2) * 500_000, "y": y + (3 - row) * 500_000, "crs": "EPSG:27700"}
