"""The files in forecasts/: which issues each holds, and reading an issue back from them."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from warehouse import system
from warehouse.errors import InputError
from warehouse.hydrology.base import NotApplicable
from warehouse.readers.forecasts.issues import ISSUE, faults
from warehouse.readers.forecasts.placing import Site
from warehouse.store.columns import SOURCE_FILE
from warehouse.store.declare import integer, table, text, timestamp
from warehouse.study.study import Study

from ..mechanism.workspace import fingerprint
from .forecast_archive import ISSUED, summary

FOLDER = "forecasts"

INDEX = table(
    "forecast_files",
    "For each file of forecasts, the issues of each basin.",
    key=[],
    columns=[
        SOURCE_FILE,
        text("fingerprint", "Digest of the file's size and times, and of how it was read."),
        # Not basin_id, or the rows would go with a removed basin and not come back with it.
        text("named_basin", "The id that the file gives.").or_null("if it is unreadable"),
        timestamp("issued", ISSUED).or_null("if it is unreadable"),
        integer("line", "Where the issue begins.").or_null("if it is unreadable or no table"),
        text("fault", "Why it was refused.").or_null("if it was not"),
    ],
    is_shown=False,
)


class Indexed(NamedTuple):
    """A file's rows for the index, and for the archive those of its sound issues."""

    entries: pd.DataFrame
    days: pd.DataFrame


class ForecastFiles:
    """The folder as one refresh finds it. Files go by their names in the study."""

    def __init__(self, study: Study, sites: Mapping[str, Site]) -> None:
        self._study = study
        self._paths = {study.folder.name_of(path): path for path in study.folder.files(FOLDER)}
        self._sites = sites
        self._stamps = {name: _stamp(path) for name, path in self._paths.items()}
        shared = fingerprint(sites, [study.conventions(key) for key in sites])
        self.fingerprints = {
            name: fingerprint(stamp, study.table_settings(name), shared)
            for name, stamp in self._stamps.items()
        }
        self._by_basin = lru_cache(maxsize=128)(
            lambda name: dict(list(self._read(name).groupby("basin_id")))
        )

    def saved(self, name: str) -> float:
        """In Unix seconds."""
        return self._stamps[name][0]

    def index(self, name: str) -> Indexed:
        try:
            rows = self._read(name)
        except InputError as error:
            # Without its mark it is tried again, as a drive may have failed.
            entry = {"source_file": name, "fingerprint": "", "fault": str(error)}
            return Indexed(pd.DataFrame([entry]), pd.DataFrame())
        issues, found = rows.drop_duplicates(ISSUE), faults(rows)
        keys = zip(issues.basin_id, issues.issued, strict=True)
        entries = issues.assign(
            named_basin=issues.basin_id,
            fingerprint=self.fingerprints[name],
            fault=[str(found[key]) if key in found else None for key in keys],
        )
        is_sound = ~pd.MultiIndex.from_frame(rows[ISSUE]).isin(list(found))
        return Indexed(entries, summary(rows[is_sound]))

    def issue(self, entries: pd.DataFrame) -> pd.DataFrame:
        """One issue may be spread over files, a member in each, or be in two of them whole."""
        for fault in entries.fault.dropna():
            raise NotApplicable(f"its latest forecast was refused: {fault}")
        parts = []
        for entry in entries.itertuples():
            rows = self._by_basin(entry.source_file).get(entry.named_basin)
            if rows is not None:  # an issue without a time has the one that the index gave it
                rows = rows[(rows.issued == entry.issued) | rows.issued_before.notna()]
            if rows is None or rows.empty:
                cause = "it changed while it was read"
                raise InputError(entry.source_file, None, cause, "Refresh.")
            parts.append(rows.assign(issued=entry.issued))
        rows = pd.concat(parts, ignore_index=True)
        rows = rows.drop_duplicates(["member", "date", "precipitation_mm", "temperature_c"])
        for error in faults(rows).values():
            raise error
        return rows

    def _read(self, name: str) -> pd.DataFrame:
        return self._study.forecasts(self._paths[name], self._sites).rows


def _stamp(path: Path) -> tuple[float, int, int]:
    """The time of saving comes first. Hashing years of files would slow every refresh."""
    try:
        size, saved_ns, changed = system.stamp(path)
    except OSError:  # the reader will say why
        return float("inf"), 0, 0
    return saved_ns / 1e9, changed, size
