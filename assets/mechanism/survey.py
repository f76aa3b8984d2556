"""Finding the basins for which a table is out of date."""

from collections.abc import Callable
from typing import NamedTuple

from . import arguments
from .step import DONE, FAILED, SKIPPED, WHOLE_STUDY, Status, Step
from .workspace import Contents, Record, Workspace, fingerprint

NO_ENDED_YEAR = "the record has no year that has ended"


class Task(NamedTuple):
    """The fingerprint has two parts: that of the running year's rows comes after a colon."""

    fingerprint: str
    blocked: Status | None
    rows: int
    earlier: Record | None
    # Some input has rows only in the running year, which the step is not given.
    is_new: bool = False

    def explained(self, status: Status) -> Status:
        """Its function cannot know why it found no rows."""
        if self.is_new and status.status == SKIPPED and not self.blocked:
            return status._replace(reason=f"{status.reason}; only years that have ended count")
        return status

    @property
    def is_current(self) -> bool:
        return self.earlier is not None and self.earlier.fingerprint == self.fingerprint

    @property
    def is_due(self) -> bool:
        has_failed = self.earlier is not None and self.earlier.status.status == FAILED
        return has_failed or not self.is_current

    @property
    def has_same_past(self) -> bool:
        return (
            self.earlier is not None
            and self.earlier.status.status == DONE
            and self.earlier.fingerprint.partition(":")[0] == self.fingerprint.partition(":")[0]
        )


def is_current(step: Step, workspace: Workspace) -> bool:
    return step.name in workspace.derived or all(
        task.is_current for task in survey(step, workspace).values()
    )


def survey(step: Step, workspace: Workspace) -> dict[str, Task]:
    """For every basin, the fingerprint of its inputs, settings and code, and its last status."""
    sources = {name: workspace.statuses(name) for name in step.sources}
    overridden = () if step.whole_study else workspace.study.settings.basins
    settings = {b: repr(arguments.settings(step, workspace, b)) for b in (WHOLE_STUDY, *overridden)}
    tasks, earlier = {}, workspace.statuses(step.name)
    queries, listed = step.queries(workspace.tables), sources.get(step.pace.unless or "", {})
    exempt = {basin_id for basin_id, record in listed.items() if record.status.status == DONE}
    inputs: dict[str, Callable[[str], Contents]] = {}
    for basin_id, basin in workspace.basin_digests.items():
        upstream = {n: known[basin_id].status for n, known in sources.items() if basin_id in known}
        if blocked := step.blocked_by(upstream):
            tasks[basin_id] = Task(fingerprint(blocked), blocked, 0, earlier.get(basin_id))
            continue
        # Only now, since measuring reads whole tables.
        inputs = inputs or {name: workspace.contents(query) for name, query in queries.items()}
        held = {name: contents(basin_id) for name, contents in inputs.items()}
        past, running = [h.ended for h in held.values()], [h.running for h in held.values()]
        new = []
        if step.pace.is_yearly and basin_id not in exempt:
            running, new = [], [n for n, h in held.items() if h.running.rows and not h.ended.rows]
            if any(name in step.required for name in new):
                blocked = Status(SKIPPED, NO_ENDED_YEAR)
        own = settings.get(basin_id, settings[WHOLE_STUDY])
        # As plain tuples, which print faster.
        seen = [*map(tuple, (*past, *upstream.values()))], [*upstream]
        tasks[basin_id] = Task(
            fingerprint(basin, own, seen, new) + (f":{fingerprint(running)}" if running else ""),
            blocked,
            sum(part.rows for part in (*past, *running)),
            earlier.get(basin_id),
            is_new=bool(new),
        )
    if step.whole_study:  # each basin's result depends on all the others
        shared = fingerprint([task.fingerprint for task in tasks.values()])
        return {basin_id: task._replace(fingerprint=shared) for basin_id, task in tasks.items()}
    return tasks
