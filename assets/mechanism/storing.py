"""Writing a step's rows, together with each basin's status."""

from collections.abc import Callable, Mapping
from datetime import date

import pyarrow as pa

from warehouse.store.database import now

from .inputs import Query
from .pace import SEAM_DAYS
from .step import DONE, WHOLE_STUDY, Status, Step
from .survey import Task
from .workspace import Record, Workspace


def seams(step: Step, workspace: Workspace, basin_ids: list[str]) -> dict[str, date]:
    """The day from which each stored series can be extended, if it has that day."""
    if not basin_ids:
        return {}
    on_seam = Query.of(step.table).where(f"date = year_start - {SEAM_DAYS}")
    found = dict(workspace.database.rows(f"SELECT basin_id, date FROM {on_seam.sql}"))
    return {basin_id: found[basin_id] for basin_id in basin_ids if basin_id in found}


def write(
    step: Step,
    workspace: Workspace,
    rows: pa.Table,
    statuses: Mapping[str, Status],
    tasks: Mapping[str, Task],
    seams: Mapping[str, date],
) -> None:
    """A basin with a seam keeps its days before it."""
    database, table, moment = workspace.database, step.table, now()
    records = {
        basin_id: Record(
            tasks[basin_id].explained(status)._replace(is_shown=table.info["is_shown"]),
            tasks[basin_id].fingerprint,
            moment,
        )
        for basin_id, status in statuses.items()
    }
    with database.transaction():
        if step.whole_study:
            unchanged = _replace_all(step, workspace, rows)
            for basin_id, record in records.items():
                earlier = tasks[basin_id].earlier
                if earlier and earlier.status == record.status and unchanged(basin_id):
                    records[basin_id] = record._replace(computed_at=earlier.computed_at)
        else:
            # The user's data outlives a bad day; its view hides it meanwhile.
            outdated = [
                b for b, s in statuses.items() if s.status == DONE or not table.info["kept"]
            ]
            database.delete(table, basin_id=[b for b in outdated if b not in seams])
            for seam in set(seams.values()):
                database.delete_from(
                    table, seam, basin_id=[b for b in outdated if seams.get(b) == seam]
                )
            database.insert_arrow(table, rows)
        workspace.record(step.name, records)


def _replace_all(step: Step, workspace: Workspace, rows: pa.Table) -> Callable[[str], bool]:
    """Returns a test of whether a basin's rows are as they were."""
    database, table = workspace.database, step.table
    by_basin = "basin_id" in table.columns
    by = "basin_id" if by_basin else f"'{WHOLE_STUDY}'"
    before = database.digests(table.fullname, by)
    database.delete(table)
    database.insert_arrow(table, rows)
    after = database.digests(table.fullname, by)
    changed = {key for key, _ in before.items() ^ after.items()}
    return lambda basin_id: (basin_id if by_basin else WHOLE_STUDY) not in changed
