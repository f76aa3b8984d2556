"""Bringing one derived table up to date."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from quality import invariants
from warehouse.errors import StudyError, suggestion
from warehouse.store.database import batches, now, one_ahead
from warehouse.store.declare import conform

from . import arguments
from .jobs import Results, compute_all, in_chunks
from .step import DONE, FAILED, SKIPPED, Status, Step, WithReasons, failure
from .workspace import WHOLE_STUDY, Record, Workspace, fingerprint

BATCH_ROWS = 800_000


class Task(NamedTuple):
    fingerprint: str
    blocked: Status | None
    rows: int
    earlier: Record | None

    @property
    def is_current(self) -> bool:
        return self.earlier is not None and self.earlier.fingerprint == self.fingerprint

    @property
    def is_due(self) -> bool:
        has_failed = self.earlier is not None and self.earlier.status.status == FAILED
        return has_failed or not self.is_current


def is_current(step: Step, workspace: Workspace) -> bool:
    return step.name in workspace.derived or all(
        task.is_current for task in _survey(step, workspace).values()
    )


def derive(step: Step, workspace: Workspace) -> int:
    """Recompute what has changed or had failed. Returns the number of basins."""
    tasks = _survey(step, workspace)
    forced = _recalibrated(workspace) if "previous" in step.parameters else set()
    # Small inputs can have large results, which the floor allows for.
    due = {
        basin_id: max(task.rows, BATCH_ROWS // 100)
        for basin_id, task in tasks.items()
        if basin_id in forced or task.is_due
    }
    groups = [list(tasks)] if step.whole_study and due else batches(due, BATCH_ROWS)
    runnable = sum(not tasks[basin_id].blocked for basin_id in due)
    begun = (
        (batch, _start(step, workspace, [b for b in batch if not tasks[b].blocked], runnable))
        for batch in groups
    )
    # Each batch is computed while the one before is checked and stored.
    for batch, results in one_ahead(begun):
        blocked = {basin_id: status for basin_id in batch if (status := tasks[basin_id].blocked)}
        rows, statuses = _checked(step, results())
        _write(step, workspace, rows, statuses | blocked, tasks)
    workspace.derived.add(step.name)
    return len(due)


def _recalibrated(workspace: Workspace) -> set[str]:
    options, known = workspace.options, workspace.basins
    for name in options.recalibrate if isinstance(options.recalibrate, tuple) else ():
        if name not in known:
            hint = suggestion(name, known) or " Give its basin_id."
            raise StudyError(
                f"Basin '{name}' cannot be recalibrated: it is not in basins.csv.{hint}"
            )
    return set(filter(options.recalibrates, known))


def _survey(step: Step, workspace: Workspace) -> dict[str, Task]:
    """For every basin, the fingerprint of its inputs, settings and code, and its last status."""
    sources = {name: workspace.statuses(name) for name in step.sources}
    overridden = () if step.whole_study else workspace.study.settings.basins
    settings = {b: repr(arguments.settings(step, workspace, b)) for b in (WHOLE_STUDY, *overridden)}
    tasks, earlier = {}, workspace.statuses(step.name)
    queries = step.queries(workspace.tables).values()
    for basin_id, basin in workspace.basin_digests.items():
        upstream = {n: known[basin_id].status for n, known in sources.items() if basin_id in known}
        measures = [workspace.measure(query, basin_id) for query in queries]
        tasks[basin_id] = Task(
            fingerprint(basin, settings.get(basin_id, settings[WHOLE_STUDY]), measures, upstream),
            step.blocked_by(upstream),
            sum(count for count, _ in measures),
            earlier.get(basin_id),
        )
    if step.whole_study:  # each basin's result depends on all the others
        shared = fingerprint([task.fingerprint for task in tasks.values()])
        return {basin_id: task._replace(fingerprint=shared) for basin_id, task in tasks.items()}
    return tasks


def _start(step: Step, workspace: Workspace, ids: list[str], due: int) -> Callable[[], Results]:
    if not ids:
        return dict
    if step.whole_study:
        found = step.compute(WHOLE_STUDY, arguments.of_study(step, workspace, ids))
        return lambda: dict.fromkeys(ids, found)
    jobs = list(zip(ids, arguments.of_basins(step, workspace, ids), strict=True))
    chunks = in_chunks(jobs, workspace.workers.expect(due))
    begun = [workspace.workers.submit(compute_all, step, chunk) for chunk in chunks]
    return lambda: {key: found for result in begun for key, found in result().items()}


def _checked(step: Step, results: Results) -> tuple[pd.DataFrame, dict[str, Status]]:
    """The rows that may be stored, and each basin's status."""
    frames = [
        result.rows for _, result in sorted(results.items()) if isinstance(result, WithReasons)
    ]
    frames = frames[:1] if step.whole_study else frames
    rows = pd.concat(frames or [conform(step.table, pd.DataFrame())], ignore_index=True)
    # A table of regions has no basin_id: its rows stand or fall together, for every basin.
    by_basin = "basin_id" in rows
    owners = rows.basin_id if by_basin else pd.Series(WHOLE_STUDY, rows.index)
    broken, filled = (
        invariants.broken(step.table, step.invariants, rows.assign(basin_id=owners)),
        set(owners.unique()),
    )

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
    database, is_kept = workspace.database, step.table.info["kept"]
    records = {b: Record(status, tasks[b].fingerprint, now()) for b, status in statuses.items()}
    with database.transaction():
        if step.whole_study:
            unchanged = _replace_all(step, workspace, rows)
            for basin_id, record in records.items():
                earlier = tasks[basin_id].earlier
                if earlier and earlier.status == record.status and unchanged(basin_id):
                    records[basin_id] = record._replace(computed_at=earlier.computed_at)
        else:
            # The user's data outlives a bad day; its view hides it meanwhile.
            outdated = [b for b, status in statuses.items() if status.status == DONE or not is_kept]
            database.delete(step.table, basin_id=outdated)
            database.insert_as_is(step.table, rows)
        workspace.record(step.name, records)


def _replace_all(step: Step, workspace: Workspace, rows: pd.DataFrame) -> Callable[[str], bool]:
    """Returns a test of whether a basin's rows are as they were."""
    database, table = workspace.database, step.table
    by_basin = "basin_id" in table.columns
    by = "basin_id" if by_basin else f"'{WHOLE_STUDY}'"
    before = database.digests(table.fullname, by)
    database.delete(table)
    database.insert_as_is(table, rows)
    after = database.digests(table.fullname, by)
    changed = {key for key, _ in before.items() ^ after.items()}
    return lambda basin_id: (basin_id if by_basin else WHOLE_STUDY) not in changed
