"""Bringing one derived table up to date, basin by basin."""

from collections import defaultdict
from typing import Any, NamedTuple

import pandas as pd

from assets.mechanism.step import DONE, FAILED, Status, Step, failure
from assets.mechanism.workspace import Workspace, fingerprint
from quality import invariants
from warehouse.store import inputs, tables
from warehouse.store.database import batches, now

BATCH_ROWS = 1_500_000


class Task(NamedTuple):
    fingerprint: str
    blocked: Status | None
    rows: int
    is_retry: bool


def stale(step: Step, workspace: Workspace) -> dict[str, Task]:
    """The basins whose inputs, settings or code have changed, and those that failed."""
    known = workspace.database.read(tables.basin_status, product=[step.name, *step.sources])
    statuses: dict[str, dict[str, Any]] = defaultdict(dict)
    for row in known.itertuples():
        statuses[row.basin_id][row.product] = row
    tasks = {}
    for basin_id, basin in workspace.basins.items():
        own = statuses[basin_id].pop(step.name, None)
        upstream = {
            name: Status(row.status, row.reason, row.is_withheld)
            for name in step.sources
            if (row := statuses[basin_id].get(name))
        }
        measures = [workspace.measure(name, basin_id) for name in step.inputs]
        digest = fingerprint(basin, _settings(step, workspace, basin_id), measures, upstream)
        unchanged = own is not None and own.fingerprint == digest
        forced = workspace.recalibrate and "previous" in step.parameters
        if not unchanged or forced or (own is not None and own.status == FAILED):
            rows = sum(count for count, _ in measures)
            tasks[basin_id] = Task(digest, step.blocked_by(upstream), rows, unchanged)
    return tasks


def derive(step: Step, workspace: Workspace) -> int:
    """Returns how many basins were brought up to date."""
    tasks = stale(step, workspace)
    # Small inputs can have large results, which the floor allows for.
    sizes = {basin_id: max(task.rows, BATCH_ROWS // 100) for basin_id, task in tasks.items()}
    for batch in batches(sizes, BATCH_ROWS):
        statuses = {basin_id: status for basin_id in batch if (status := tasks[basin_id].blocked)}
        runnable = [basin_id for basin_id in batch if basin_id not in statuses]
        arguments = _arguments(step, workspace, runnable) if runnable else []
        frames = []
        results = workspace.executor.map(step.compute, runnable, arguments)
        for basin_id, result in zip(runnable, results, strict=True):
            statuses[basin_id] = result if isinstance(result, Status) else Status(DONE)
            if not isinstance(result, Status):
                frames.append(result)
        rows = pd.concat(frames, ignore_index=True) if frames else None
        if rows is not None:
            broken = invariants.broken(step.table, rows)
            statuses |= {
                basin_id: failure(f"invariant broken: {why}") for basin_id, why in broken.items()
            }
            rows = rows[~rows.basin_id.isin(broken)]
        _write(step, workspace, rows, statuses, tasks)
    return len(tasks)


def _settings(step: Step, workspace: Workspace, basin_id: str) -> dict[str, Any]:
    settings = workspace.study.settings
    return {name: settings.section(kind, basin_id) for name, kind in step.sections.items()}


def _arguments(step: Step, workspace: Workspace, basin_ids: list[str]) -> list[dict[str, Any]]:
    frames = {name: _read(workspace, name, basin_ids) for name in step.inputs}
    if "previous" in step.parameters:
        earlier = _read(workspace, step.name, basin_ids)
        frames["previous"] = [rows[:0] for rows in earlier] if workspace.recalibrate else earlier
    arguments = []
    for position, basin_id in enumerate(basin_ids):
        given = {name: rows[position] for name, rows in frames.items()}
        given |= {name: None for name in step.optional if given[name].empty}
        given |= {"basin": workspace.basins[basin_id]} if "basin" in step.parameters else {}
        arguments.append(given | _settings(step, workspace, basin_id))
    return arguments


def _read(workspace: Workspace, name: str, basin_ids: list[str]) -> list[pd.DataFrame]:
    source = inputs.named(name)
    if not source.is_per_basin:
        return [workspace.database.select(source.sql, source.key)] * len(basin_ids)
    frame = workspace.database.select(source.sql, source.key, basin_id=basin_ids)
    groups = {key: rows.reset_index(drop=True) for key, rows in frame.groupby("basin_id")}
    return [groups.get(basin_id, frame[:0]) for basin_id in basin_ids]


def _write(
    step: Step,
    workspace: Workspace,
    rows: pd.DataFrame | None,
    statuses: dict[str, Status],
    tasks: dict[str, Task],
) -> None:
    status_rows = pd.DataFrame(statuses.values()).assign(
        basin_id=list(statuses),
        product=step.name,
        computed_at=now(),
        fingerprint=[tasks[basin_id].fingerprint for basin_id in statuses],
    )
    # The user's data outlives a bad day; its view hides it meanwhile.
    outdated = status_rows[(status_rows.status == DONE) | (not step.table.info["kept"])].basin_id
    database = workspace.database
    with database.transaction():
        database.delete(step.table, basin_id=outdated)
        if rows is not None:
            database.insert_as_is(step.table, rows)
        database.replace(tables.basin_status, status_rows, product=step.name, basin_id=statuses)
