"""Bringing one derived table up to date."""

from collections import defaultdict
from typing import Any, NamedTuple

import pandas as pd

from assets.mechanism import arguments
from assets.mechanism.step import DONE, FAILED, SKIPPED, Status, Step, WithReasons, failure
from assets.mechanism.workspace import WHOLE_STUDY, Workspace, fingerprint
from quality import invariants
from warehouse.store import tables
from warehouse.store.database import batches, now
from warehouse.store.declare import conform

BATCH_ROWS = 1_500_000


class Task(NamedTuple):
    fingerprint: str
    blocked: Status | None
    rows: int
    earlier: Any

    @property
    def is_current(self) -> bool:
        return self.earlier is not None and self.earlier.fingerprint == self.fingerprint


def survey(step: Step, workspace: Workspace) -> dict[str, Task]:
    """For every basin, the fingerprint of its inputs, settings and code, and its last status."""
    known = workspace.database.read(tables.basin_status, product=[step.name, *step.sources])
    statuses: dict[str, dict[str, Any]] = defaultdict(dict)
    for row in known.itertuples():
        statuses[row.basin_id][row.product] = row
    tasks = {}
    for basin_id, basin in workspace.basins.items():
        upstream = {
            name: Status(row.status, row.reason, row.is_withheld)
            for name in step.sources
            if (row := statuses[basin_id].get(name))
        }
        measures = [workspace.measure(name, basin_id) for name in step.inputs]
        settings = arguments.settings(
            step, workspace, WHOLE_STUDY if step.whole_study else basin_id
        )
        tasks[basin_id] = Task(
            fingerprint(basin, settings, measures, upstream),
            step.blocked_by(upstream),
            sum(count for count, _ in measures),
            statuses[basin_id].get(step.name),
        )
    if step.whole_study:  # each basin's result depends on all the others
        shared = fingerprint([task.fingerprint for task in tasks.values()])
        return {basin_id: task._replace(fingerprint=shared) for basin_id, task in tasks.items()}
    return tasks


def derive(step: Step, workspace: Workspace) -> int:
    """Recompute what has changed or had failed. Returns the number of basins."""
    tasks = survey(step, workspace)
    forced = workspace.recalibrate and "previous" in step.parameters
    # Small inputs can have large results, which the floor allows for.
    due = {
        basin_id: max(task.rows, BATCH_ROWS // 200)
        for basin_id, task in tasks.items()
        if forced or not task.is_current or task.earlier.status == FAILED
    }
    for batch in [list(tasks)] if step.whole_study and due else batches(due, BATCH_ROWS):
        blocked = {basin_id: status for basin_id in batch if (status := tasks[basin_id].blocked)}
        rows, statuses = _checked(
            step, _run(step, workspace, [b for b in batch if b not in blocked])
        )
        _write(step, workspace, rows, statuses | blocked, tasks)
    return len(due)


def _run(step: Step, workspace: Workspace, ids: list[str]) -> dict[str, WithReasons | Status]:
    if not ids:
        return {}
    if step.whole_study:
        return dict.fromkeys(
            ids, step.compute(WHOLE_STUDY, arguments.of_study(step, workspace, ids))
        )
    results = workspace.executor.map(step.compute, ids, arguments.of_basins(step, workspace, ids))
    return dict(zip(ids, results, strict=True))


def _checked(
    step: Step, results: dict[str, WithReasons | Status]
) -> tuple[pd.DataFrame, dict[str, Status]]:
    """The rows that may be stored, and each basin's status."""
    frames = [result.rows for result in results.values() if isinstance(result, WithReasons)]
    frames = frames[:1] if step.whole_study else frames
    rows = pd.concat(frames or [conform(step.table, pd.DataFrame())], ignore_index=True)
    # A table of regions has no basin_id: its rows stand or fall together, for every basin.
    by_basin = "basin_id" in rows
    owners = rows.basin_id if by_basin else pd.Series(WHOLE_STUDY, rows.index)
    broken, filled = invariants.broken(step.table, rows.assign(basin_id=owners)), set(owners)

    def status(basin_id: str, result: WithReasons | Status) -> Status:
        owner = basin_id if by_basin else WHOLE_STUDY
        if isinstance(result, Status):
            return result
        if owner in broken:
            return failure(f"invariant broken: {broken[owner]}")
        if owner in filled:
            return Status(DONE)
        return Status(SKIPPED, result.reasons.get(basin_id, "there is nothing to list"))

    kept = owners.isin({*results, WHOLE_STUDY} - broken.keys())
    return rows[kept], {basin_id: status(basin_id, result) for basin_id, result in results.items()}


def _write(
    step: Step,
    workspace: Workspace,
    rows: pd.DataFrame,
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
        database.delete(step.table, **({} if step.whole_study else {"basin_id": outdated}))
        database.insert_as_is(step.table, rows)
        database.replace(tables.basin_status, status_rows, product=step.name, basin_id=statuses)
