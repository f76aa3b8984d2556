"""The graph as Dagster's assets. Each runs the same function as the command line does."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import dagster as dg

from warehouse.outcome import Progress
from warehouse.study.dagster_home import REPORT_URL_VARIABLE
from warehouse.study.folder import Folder

from .. import graph
from ..mechanism import results
from ..mechanism.asset import Asset
from ..mechanism.results import Result
from ..mechanism.workspace import Workspace
from ..publish import validation
from ..publish.early import EARLY_WARNINGS
from ..publish.publication import ALERTS, PUBLISHED, REPORT, alerts, published, report
from . import display
from .names import Names

Context = dg.AssetExecutionContext
Made = Iterator[dg.MaterializeResult[None]]


class RunLog(Progress):
    def __init__(self, log: dg.DagsterLogManager | None) -> None:
        self.log = log

    def tell(self, message: str) -> None:
        if self.log:
            self.log.warning(message)


def of_refresh(names: Names) -> list[dg.AssetsDefinition]:
    tables = [_table(asset, names) for asset in graph.ASSETS.values()]
    return [*tables, _early_warnings(names), _publication(names), _alerts(names), _report(names)]


def _table(asset: Asset, names: Names) -> dg.AssetsDefinition:
    columns = [dg.TableColumn(c.name, str(c.type), c.comment) for c in asset.table.columns]
    key = names.key(asset.name)

    @dg.asset(
        key=key,
        description=_described(str(asset.table.comment), asset.method, reads=asset.after),
        group_name=names.of(asset.subject),
        deps=map(names.key, graph.parents(asset.name)),
        kinds={"duckdb"},
        op_tags={"dagster/priority": str(int(asset in graph.stages()[0]))},
        metadata={"dagster/column_schema": dg.TableSchema(columns)},
        check_specs=[dg.AssetCheckSpec(asset.check, asset=key, description=asset.demands)],
        required_resource_keys={names.workspace},
    )
    def materialise(context: Context) -> Made:
        with _workspace(context, names) as workspace:
            result = results.run(asset, workspace)
        yield _materialised(result, names)

    return materialise


def _early_warnings(names: Names) -> dg.AssetsDefinition:
    @dg.asset(
        **_of_publication(EARLY_WARNINGS, graph.warn_early.__doc__, names),
        op_tags={"dagster/priority": "1"},  # like the morning's tables, before the yearly ones
        required_resource_keys={names.workspace},
    )
    def warn(context: Context) -> dg.MaterializeResult[None]:
        with _workspace(context, names) as workspace:
            return _materialised(graph.warn_early(workspace), names)

    return warn


def _publication(names: Names) -> dg.AssetsDefinition:
    """The views come into being with the file, so they share its step."""
    file = dg.AssetSpec(
        names.key(PUBLISHED),
        description=published.__doc__,
        group_name=names.of("publish"),
        deps=map(names.key, graph.parents(PUBLISHED)),
        kinds={"duckdb"},
        skippable=True,
    )
    views = [
        dg.AssetSpec(
            names.key(view.name),
            description=_described(view.description, reads=view.after),
            group_name=names.of(view.subject),
            deps=map(names.key, graph.parents(view.name)),
            kinds={"sql"},
            skippable=True,
        )
        for view in graph.views().values()
    ]

    @dg.multi_asset(
        name=names.key(PUBLISHED).to_python_identifier(),
        specs=[file, *views],
        can_subset=True,
        required_resource_keys={names.workspace},
    )
    def publish(context: Context) -> Made:
        with _workspace(context, names) as workspace:
            made = graph.publish(workspace)
        for result in made:
            if names.key(result.name) in context.selected_asset_keys:
                yield _materialised(result, names)

    return publish


def _alerts(names: Names) -> dg.AssetsDefinition:
    @dg.asset(
        **_of_publication(ALERTS, alerts.__doc__, names),
        op_tags={"dagster/priority": "1"},  # before the report, which a dead webhook must not stop
        required_resource_keys={names.workspace},
    )
    def alert(context: Context) -> dg.MaterializeResult[None]:
        return _materialised(graph.alert(getattr(context.resources, names.workspace)), names)

    return alert


def _report(names: Names) -> dg.AssetsDefinition:
    @dg.asset(
        **_of_publication(REPORT, report.__doc__, names, "index.html"),
        required_resource_keys={names.workspace},
    )
    def draw(context: Context) -> dg.MaterializeResult[None]:
        workspace = getattr(context.resources, names.workspace)
        return _materialised(graph.draw(workspace), names)

    return draw


def of_validation(folder: Folder, names: Names) -> dg.AssetsDefinition:
    """It reads only the published file, so it holds up no refresh."""
    name, page = validation.VALIDATION, f"{folder.data_docs.name}/index.html"
    check = dg.AssetCheckSpec(
        validation.CHECK, asset=names.key(name), description=validation.DEMAND
    )

    @dg.asset(
        **_of_publication(name, validation.run.__doc__, names, page),
        kinds={"greatexpectations"},
        check_specs=[check],
    )
    def validate(context: Context) -> Made:
        yield _materialised(validation.run(folder, RunLog(context.log)), names)

    return validate


def _described(*paragraphs: str, reads: list[str]) -> str:
    inputs = f"It follows from {', '.join(f'`{name}`' for name in reads)}." if reads else ""
    return "\n\n".join(filter(None, (*paragraphs, inputs)))


def _of_publication(name: str, about: str | None, names: Names, page: str = "") -> Any:
    """A browser follows no link from the UI to a file, so `floodmark ui` serves the pages."""
    served = os.environ.get(REPORT_URL_VARIABLE)
    link = f"[Open the pages]({served}{page}). " if served and page else ""
    return {
        "key": names.key(name),
        "description": f"{link}{about}",
        "group_name": names.of("publish"),
        "deps": map(names.key, graph.parents(name)),
    }


@contextmanager
def _workspace(context: Context, names: Names) -> Iterator[Workspace]:
    """Dagster tells a resource nothing of a step's failure, and the journal must know of it."""
    workspace = getattr(context.resources, names.workspace)
    with workspace.journalled():
        yield workspace


def _materialised(result: Result, names: Names) -> dg.MaterializeResult[None]:
    if result.problems:
        raise dg.Failure("\n".join(result.problems[: display.MOST_ROWS]))
    return dg.MaterializeResult(
        asset_key=names.key(result.name),
        metadata=display.metadata(result),
        tags=display.tags(result),
        data_version=dg.DataVersion(display.data_version(result)),
        check_results=[dg.AssetCheckResult(**display.verdict(result))] if result.check else [],
    )
