"""Every asset in order, and a whole refresh outside Dagster."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from pkgutil import iter_modules

from sqlalchemy import Table

from warehouse.outcome import Options, Outcome, Progress
from warehouse.store.published import latest
from warehouse.study.standstill import Start
from warehouse.study.study import Study

from . import history
from .mechanism import results
from .mechanism.asset import Asset
from .mechanism.results import Result
from .mechanism.workspace import Workspace, fingerprint, workspace_of
from .publish import standstill
from .publish.publication import ALERTS, PUBLISHED, REPORT, alerts, published, report
from .publish.views import View, reading
from .subjects import SUBJECTS

_STORED = {"study": "records", "records": "records", "journal": "publish"}


def _declarations() -> Iterator[tuple[str, object]]:
    """All that the subjects' modules and the store's tables hold, each with its subject."""
    modules = [
        (subject, import_module(f"warehouse.store.tables.{name}"))
        for name, subject in _STORED.items()
    ]
    for subject in SUBJECTS[:-1]:
        package = import_module(f".{subject}", __package__)
        found = iter_modules(package.__path__, f"{package.__name__}.")
        modules += [(subject, import_module(module.name)) for module in found]
    return ((subject, value) for subject, module in modules for value in vars(module).values())


def _assets() -> dict[str, Asset]:
    found = {asset.name: asset for _, asset in _declarations() if isinstance(asset, Asset)}
    order = TopologicalSorter({name: asset.after for name, asset in found.items()}).static_order()
    return {
        name: found[name] for name in sorted(order, key=lambda n: SUBJECTS.index(found[n].subject))
    }


ASSETS = _assets()
SUBJECT_OF = {
    table: subject for subject, table in reversed(list(_declarations())) if isinstance(table, Table)
} | {asset.table: asset.subject for asset in ASSETS.values()}
TABLES = {table.name: table for table in SUBJECT_OF}


def open_workspace(
    study: Study, options: Options, progress: Progress
) -> AbstractContextManager[Workspace]:
    return workspace_of(study, TABLES, options, progress)


def leading_to(name: str) -> list[Asset]:
    """The asset and all that it follows from, in order."""
    needed = {name, *_ancestors(name)}
    return [asset for asset in ASSETS.values() if asset.name in needed]


@cache
def views() -> dict[str, View]:
    return {view.name: view for view in reading(ASSETS)}


def parents(name: str) -> list[str]:
    """An asset's edges in Dagster. Those that others imply would make the graph unreadable."""
    if known := ASSETS.get(name) or views().get(name):
        after = known.after
    elif name == PUBLISHED:
        after = list(ASSETS)
    else:
        return [PUBLISHED]
    return sorted(set(after).difference(*map(_ancestors, after)))


@cache
def _ancestors(name: str) -> frozenset[str]:
    return frozenset(ASSETS[name].after).union(*map(_ancestors, ASSETS[name].after))


def publish(workspace: Workspace) -> list[Result]:
    """The file, and the views that come with it."""
    published(workspace, ASSETS.values())
    path = latest(workspace.study.folder)
    metadata = {
        "path": path,
        "megabytes": round(path.stat().st_size / 1e6, 1),
        "problems": len(workspace.problems()),
    }

    def version(view: View) -> str:
        return fingerprint([results.version(ASSETS[name], workspace) for name in view.after])

    made = [Result(name, version=version(view)) for name, view in views().items()]
    return [Result(PUBLISHED, metadata), *made]


def alert(workspace: Workspace) -> Result:
    return Result(ALERTS, problems=alerts(workspace))


def draw(workspace: Workspace) -> Result:
    drawn = report(workspace)
    metadata = {"path": drawn.first_page, "basins redrawn": len(drawn.redrawn)}
    return Result(REPORT, metadata, problems=drawn.problems)


def refresh(study: Study, options: Options, progress: Progress, start: Start) -> Outcome:
    """Dagster's executor would spend seconds on tables that have not changed, so it is left out."""
    progress.plan(len(ASSETS) + 3)
    job = "recalibrate" if options.recalibrate else "refresh"
    with (
        history.recorded(job, study.folder, options, progress.tell) as done,
        open_workspace(study, options, progress) as workspace,
    ):
        for asset in ASSETS.values():
            progress.begin(asset.name)
            done.append(results.run(asset, workspace))
        progress.begin(PUBLISHED)
        done += publish(workspace)
        progress.begin(ALERTS)
        done.append(alert(workspace))
        progress.begin(REPORT)
        done.append(draw(workspace))
        problems = (*workspace.problems(), *(p for result in done for p in result.problems))
        standstill.note(workspace, start, ASSETS.values(), done, problems)
    return Outcome(study.folder.published, problems)
