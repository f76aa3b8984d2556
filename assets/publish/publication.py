"""The last assets: the published file, the alerts that tell of it, and its report."""

from collections.abc import Iterable
from concurrent.futures import BrokenExecutor

import duckdb

from warehouse.alerts import delivery, outbox
from warehouse.errors import StudyError
from warehouse.outcome import Progress
from warehouse.report import site
from warehouse.store import journal
from warehouse.store.publication import publish
from warehouse.study.folder import Folder

from ..mechanism.asset import Asset
from ..mechanism.survey import is_current
from ..mechanism.workers import WorkerDiedError, Workers
from ..mechanism.workspace import Workspace
from . import losses

PUBLISHED, ALERTS, REPORT = "published", "alerts", "report"


def published(workspace: Workspace, assets: Iterable[Asset]) -> None:
    """floodmark.duckdb: every table, view and macro, put in place by one rename."""
    # In the UI one can run part of the graph; new records must not go out with old results.
    for asset in assets:
        if asset.step and not is_current(asset.step, workspace):
            raise StudyError(f"{asset.name} is out of date. Materialise all assets to publish.")
    losses.record(workspace.database, PUBLISHED)
    put_out(workspace, is_finished=True)


def put_out(workspace: Workspace, is_finished: bool) -> None:
    workspace.shelf.forget()
    while workspace.awaited:
        workspace.awaited.pop()()
    folder = workspace.study.folder
    # Beforehand, so that no crash, nor a lost working database, loses a published change.
    outbox.fill(workspace.database, workspace.study.settings.alerts)
    if is_finished:
        journal.finish(workspace.database, workspace.refresh_id)
    if set_aside := publish(workspace.database, workspace.tables, folder):
        workspace.progress.tell(
            f"{folder.published.name} had been written to, or was open for writing, so it is "
            f"kept in {set_aside}."
        )


def alerts(workspace: Workspace) -> list[str]:
    """Posts the changes of warning level that wait for each webhook of [[alerts]]."""
    return delivery.deliver(workspace.database, workspace.study.settings.alerts)


def report(folder: Folder, progress: Progress, workers: Workers | None = None) -> site.Report:
    """report/: static pages from the public views. Only changed basins are redrawn."""
    try:
        return site.update(folder, progress.tell, workers)
    except (OSError, StudyError, duckdb.Error) as error:  # the publication stands
        cause = str(error)
    except (BrokenExecutor, WorkerDiedError):
        cause = "a worker died, perhaps for want of memory."
    problem = f"The report could not be written: {cause}\nMend that and run `floodmark report`."
    return site.Report(folder.report, [], [problem])
