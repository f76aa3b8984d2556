"""Loading each basin's latest forecast.

Files pile up for years, so only an index of them is stored, their archive, and the latest.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from quality.findings import ERROR, Issue, as_frame
from warehouse.errors import InputError, suggestion
from warehouse.hydrology.base import NotApplicable
from warehouse.readers.forecasts.issues import ISSUE, is_misdated
from warehouse.store import tables
from warehouse.store.columns import BASIN_ID, DAY, SOURCE_FILE
from warehouse.store.database import Database
from warehouse.store.declare import boolean, number, table, text, timestamp
from warehouse.store.refusals import REFUSED
from warehouse.study.sites import sites

from ..mechanism.asset import table_asset
from ..mechanism.findings import Findings, of_issues
from ..mechanism.step import DONE, SKIPPED, Status
from ..mechanism.workspace import Workspace, fingerprint
from . import forecast_archive
from .downloads import DOWNLOADS
from .forecast_archive import DAY_SHARE, ISSUED, summary
from .forecast_files import FOLDER, INDEX, ForecastFiles, Indexed
from .issue_times import dated

# Files saved this close together may be parts of one delivery.
SAME_DELIVERY_SECONDS = 3600

_LATEST = """
FROM store.forecast_files
WHERE issued IS NOT NULL
QUALIFY issued = max(issued) OVER (PARTITION BY named_basin)
ORDER BY named_basin, source_file
"""
_SPREAD = """
FROM store.forecast_files
WHERE issued IS NOT NULL AND named_basin IN (SELECT basin_id FROM store.basins)
WINDOW issue AS (PARTITION BY named_basin, issued)
QUALIFY count(*) OVER issue > 1 AND bool_or(list_contains(?::TEXT[], source_file)) OVER issue
ORDER BY issued, named_basin, source_file
"""
_FAULTY = """
SELECT DISTINCT ON (source_file, named_basin) * FROM store.forecast_files
WHERE fault IS NOT NULL ORDER BY source_file, named_basin, issued DESC
"""

_FORECASTS = table(
    "forecasts",
    "The latest weather forecast of each basin.",
    key=[BASIN_ID, text("member", "Its name in the ensemble; empty for a single forecast."), DAY],
    columns=[
        timestamp("issued", ISSUED),
        number("precipitation_mm", "Basin average, before any model correction.", 0),
        number("temperature_c", "Daily mean at the basin's mean elevation.").or_null(
            "if not given"
        ),
        DAY_SHARE,
        boolean("is_earlier", "The day precedes the forecast, and is an earlier forecast's mean."),
        SOURCE_FILE,
        text("doubt", "Why it may not be the newest forecast, or not fit the record.").or_null(
            "if there is no such reason"
        ),
    ],
)


@table_asset(
    _FORECASTS,
    after=["basins"],
    check="accepted",
    demands="Every forecast could be read.",
)
def forecasts(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """Reads the files that changed. No older forecast stands in for a refused one."""
    database, basins = workspace.database, workspace.basins
    files = ForecastFiles(workspace.study, sites(database.rows))
    failed = database.read(DOWNLOADS, status="failed").source_file
    unfetched = [name for name in failed if name.startswith(f"{FOLDER}/")]
    # The folder's own entry notices a change in these.
    current = files.fingerprints | {FOLDER: fingerprint(list(basins), unfetched)}
    known = dict(
        database.rows("SELECT DISTINCT source_file, fingerprint FROM store.forecast_files")
    )
    changed = [name for name in files.fingerprints if known.get(name) != current[name]]
    if known != current or database.count(tables.basin_status, product=_FORECASTS.name) < len(
        basins
    ):
        read = workspace.executor.map(files.index, sorted(changed, key=files.saved))
        found = dated(database, list(read), files.saved)
        folder = pd.DataFrame([{"source_file": FOLDER, "fingerprint": current[FOLDER]}])
        entries = pd.concat([folder, *(one.entries for one in found)])
        outdated = [FOLDER, *(name for name in known if known[name] != current.get(name))]
        with database.transaction():
            database.replace(INDEX, entries, source_file=outdated)
            _archive(workspace, files, found, changed)
            _load_latest(workspace, files, unfetched)
    refused = database.read(tables.quality_issues, asset=_FORECASTS.name)
    return {"files": len(files.fingerprints), "files read": len(changed)}, of_issues(refused)


def _archive(
    workspace: Workspace, files: ForecastFiles, found: list[Indexed], changed: list[str]
) -> None:
    """An issue that lies in several files is kept as they give it together."""
    if not (sound := [one.days for one in found if len(one.days)]):
        return
    days = pd.concat(sound)
    spread = workspace.database.frame(_SPREAD, [changed]).groupby(["named_basin", "issued"])
    whole = [days[~pd.MultiIndex.from_frame(days[ISSUE]).isin(list(spread.groups))]]
    for _, entries in spread:
        with suppress(InputError, NotApplicable):
            whole.append(summary(files.issue(entries)))
    days = pd.concat(whole, ignore_index=True)
    is_kept = days.basin_id.isin(workspace.basins) & ~is_misdated(days)
    forecast_archive.keep(workspace.database, days[is_kept])


def _load_latest(workspace: Workspace, files: ForecastFiles, unfetched: list[str]) -> None:
    database, basins = workspace.database, workspace.basins
    latest, faulty = database.frame(_LATEST), database.frame(_FAULTY)
    is_listed = latest.named_basin.isin(basins)
    strays = latest[~is_listed].drop_duplicates("named_basin", keep="last")
    unreadable = {name: files.saved(name) for name in faulty.source_file[faulty.issued.isna()]}
    refusals = dict(zip(faulty.fault, faulty.source_file, strict=True))
    refusals |= {
        str(error): error.file for error in _unknown_basins(strays[strays.fault.isna()], basins)
    }

    loaded = []
    statuses = dict.fromkeys(basins, Status(SKIPPED, f"{FOLDER}/ has no readable forecast for it"))
    for basin_id, entries in latest[is_listed].groupby("named_basin"):
        try:
            rows = files.issue(entries)
        except InputError as error:
            refusals[str(error)] = error.file
            statuses[basin_id] = Status(SKIPPED, f"its latest forecast was refused: {error}")
        except NotApplicable as reason:
            statuses[basin_id] = Status(SKIPPED, str(reason))
        else:
            saved = max(files.saved(name) for name in entries.source_file)
            suspects = [
                *unfetched,
                *(name for name, at in unreadable.items() if at > saved - SAME_DELIVERY_SECONDS),
                *_misspelt(basin_id, strays[strays.issued > rows.issued.iloc[0]], basins),
            ]
            loaded.append(rows.assign(doubt=_doubt(rows, suspects)))
            statuses[basin_id] = Status(DONE)
    rows = (
        forecast_archive.with_days_before(database, pd.concat(loaded)) if loaded else pd.DataFrame()
    )
    database.replace(_FORECASTS, rows)
    workspace.record_loaded(_FORECASTS, statuses)
    _record(database, refusals)


def _doubt(rows: pd.DataFrame, suspects: list[str]) -> str | None:
    doubts = [f"a newer forecast may be in {name}, which was refused" for name in suspects[-1:]]
    if is_misdated(rows).any():
        doubts.append("the forecast is dated after its own days, and may hide a newer one")
    return "; ".join([*doubts, *rows.doubt.dropna().unique()]) or None


def _unknown_basins(strays: pd.DataFrame, basin_ids: Collection[str]) -> Iterator[InputError]:
    for entry in strays.itertuples():
        cause = f"basin '{entry.named_basin}' is not in basins.csv"
        remedy = f"Correct the id or remove its rows.{suggestion(entry.named_basin, basin_ids)}"
        yield InputError(entry.source_file, int(entry.line), cause, remedy)


def _misspelt(basin_id: str, strays: pd.DataFrame, basin_ids: Collection[str]) -> Iterator[str]:
    """The files with an unknown id that is nearest to this one."""
    for entry in strays.itertuples():
        if f"'{basin_id}'" in suggestion(entry.named_basin, basin_ids):
            yield entry.source_file


def _record(database: Database, refusals: Mapping[str, str]) -> None:
    issues = as_frame(
        Issue(REFUSED, message, severity=ERROR, source_file=file)
        for message, file in refusals.items()
    )
    database.replace(
        tables.quality_issues, issues.assign(asset=_FORECASTS.name), asset=_FORECASTS.name
    )
