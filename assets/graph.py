"""Every asset in order, and a whole refresh outside Dagster's UI."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from graphlib import TopologicalSorter
from importlib import import_module
from pkgutil import iter_modules

from sqlalchemy import Table

from warehouse.outcome import Options, Outcome, Progress
from warehouse.study.study import Study

from .mechanism.asset import Asset
from .mechanism.workspace import Workspace, workspace_of
from .publish.publication import ALERTS, PUBLISHED, REPORT, alerts, published, report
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
    needed = {name}
    for asset in reversed(ASSETS.values()):
        needed |= set(asset.after) if asset.name in needed else set()
    return [asset for asset in ASSETS.values() if asset.name in needed]


def refresh(study: Study, options: Options, progress: Progress) -> Outcome:
    """With no instance to keep it in, Dagster's bookkeeping would only cost seconds."""
    progress.plan(len(ASSETS) + 3)
    with open_workspace(study, options, progress) as workspace:
        for asset in ASSETS.values():
            progress.begin(asset.name)
            asset.body(workspace)
        progress.begin(PUBLISHED)
        published(workspace, ASSETS.values())
        progress.begin(ALERTS)
        problems = (*workspace.problems(), *alerts(workspace))
    progress.begin(REPORT)  # once the workers and the working database have freed their memory
    return Outcome(study.folder.published, (*problems, *report(study.folder, progress).problems))
