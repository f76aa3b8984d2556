"""Reading any file of records or peaks: unpack it, recognise it, apply the user's settings."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from warehouse import variables
from warehouse.readers.agencies import reader_for
from warehouse.readers.contents import Contents, merged
from warehouse.readers.file_settings import FileSettings
from warehouse.readers.series import record_tables
from warehouse.readers.sheets.archives import source_at
from warehouse.readers.sheets.opening import guarded, opened
from warehouse.readers.sheets.source import Source
from warehouse.readers.whole_hours import in_hours


def read_file(path: Path, name: str, settings: FileSettings) -> Contents:
    """`name` is the path from the study folder. Raises InputError, and nothing else."""
    return read_source(source_at(path, name, settings))


def read_source(file: Source) -> Contents:
    """As `read_file`, from the file's bytes."""
    sources = opened(file)
    readers = []
    for source in sources:
        with guarded(source):
            readers.append(reader_for(source))
    parts, notes = [], []
    for source, reader in zip(sources, readers, strict=True):
        # Agencies pack descriptions beside their data.
        if reader is None and any(readers) and not record_tables.recognises(source):
            notes.append(f"{source.filename} is passed over")
            continue
        with guarded(source):
            contents = in_hours(source, (reader or record_tables.read)(source))
            parts.append(_adjusted(source, contents))
    whole = merged(parts)
    return replace(whole, notes=whole.notes + notes)


def _adjusted(source: Source, contents: Contents) -> Contents:
    settings, values, headers = source.settings, contents.values, contents.headers
    if settings.day_offset:
        moves = ~values.date_precision.isin(["month", "year"])
        values = values.assign(
            time=values.time + moves.astype(int) * pd.Timedelta(days=settings.day_offset)
        )
    thresholds = contents.thresholds
    if station := settings.station_id:
        if len(found := {*values.station_id.unique(), *headers}) > 1:
            cause = f"[[files]] gives it one station_id, but it holds {len(found)} stations"
            raise source.fault(None, cause, "Remove station_id or narrow the pattern.")
        values = values.assign(
            station_id=pd.Categorical.from_codes(np.zeros(len(values), int), [station])
        )
        headers = dict.fromkeys([station], *headers.values()) if headers else {}
        thresholds = [span | {"station_id": station} for span in thresholds]
    return replace(contents, values=_told_apart(values), headers=headers, thresholds=thresholds)


def _told_apart(values: pd.DataFrame) -> pd.DataFrame:
    """Different floods of one year or month are no conflict: microseconds part them, by size."""
    partial = values[(values.variable == variables.PEAK) & values.date_precision.notna()]
    if partial.empty:
        return values
    floods = partial.groupby(["station_id", "resolution", "time"], observed=True).value
    place = floods.rank(method="dense", ascending=False).reindex(values.index).fillna(1) - 1
    return values.assign(time=values.time + pd.to_timedelta(place.astype(int), unit="us"))
