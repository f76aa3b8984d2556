"""The assets as Dagster's UI, schedule and sensor run them."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import dagster as dg

from warehouse.outcome import Options, Progress
from warehouse.study.folder import STUDY_VARIABLE, Folder
from warehouse.study.study import Study

from . import graph
from .automation import triggers
from .mechanism.asset import Asset
from .mechanism.workspace import Workspace
from .publish.publication import ALERTS, PUBLISHED, REPORT, alerts, published, report

_SHOWN = 20
_READ = {name for asset in graph.ASSETS.values() for name in asset.after}


def _table(asset: Asset) -> dg.AssetsDefinition:
    columns = [dg.TableColumn(c.name, str(c.type), c.comment) for c in asset.table.columns]

    @dg.asset(
        name=asset.name,
        description=f"{asset.table.comment}\n\n{asset.method}".strip(),
        group_name=asset.subject,
        deps=asset.after,
        kinds={"duckdb"},
        metadata={"dagster/column_schema": dg.TableSchema(columns)},
        check_specs=[dg.AssetCheckSpec(asset.check, asset=asset.name, description=asset.demands)],
    )
    def materialise(workspace: dg.ResourceParam[Workspace]) -> Iterator[Any]:
        metadata, findings = asset.body(workspace)
        check = dg.AssetCheckResult(
            passed=not findings,
            severity=dg.AssetCheckSeverity(
                "ERROR" if any(f.severity == "error" for f in findings) else "WARN"
            ),
            metadata={
                "findings": len(findings),
                "first": "\n".join(f.message for f in findings[:_SHOWN]),
            },
        )
        rows = {"dagster/row_count": workspace.database.count(asset.table)}
        yield dg.MaterializeResult(metadata=rows | metadata, check_results=[check])

    return materialise


@dg.asset(
    name=PUBLISHED,
    description=published.__doc__,
    group_name="publish",
    deps=[name for name in graph.ASSETS if name not in _READ],  # and so it waits for all
    kinds={"duckdb"},
)
def _publication(workspace: dg.ResourceParam[Workspace]) -> dg.MaterializeResult[None]:
    published(workspace, graph.ASSETS.values())
    path = workspace.study.folder.published
    return dg.MaterializeResult(
        metadata={
            "path": dg.MetadataValue.path(path),
            "megabytes": round(path.stat().st_size / 1e6, 1),
            "problems": len(workspace.problems()),
        }
    )


@dg.asset(
    name=ALERTS,
    description=alerts.__doc__,
    group_name="publish",
    deps=[PUBLISHED],
    op_tags={"dagster/priority": "1"},  # before the report, which a dead webhook must not stop
)
def _alerts(workspace: dg.ResourceParam[Workspace]) -> None:
    if problems := alerts(workspace):
        raise dg.Failure("\n".join(problems[:_SHOWN]))


@dg.asset(name=REPORT, description=report.__doc__, group_name="publish", deps=[PUBLISHED])
def _report(workspace: dg.ResourceParam[Workspace]) -> dg.MaterializeResult[None]:
    drawn = report(workspace.study.folder, workspace.progress)
    if drawn.problems:
        raise dg.Failure("\n".join(drawn.problems[:_SHOWN]))
    path = dg.MetadataValue.path(drawn.first_page)
    return dg.MaterializeResult(metadata={"path": path, "basins redrawn": len(drawn.redrawn)})


ASSETS = [*map(_table, graph.ASSETS.values()), _publication, _alerts, _report]


@dataclass
class _RunLog(Progress):
    log: dg.DagsterLogManager | None

    def tell(self, message: str) -> None:
        if self.log:
            self.log.warning(message)


@dg.definitions
def for_ui() -> dg.Definitions:
    """For the study that `floodmark ui` names in the environment."""
    folder = Folder.at(os.environ[STUDY_VARIABLE])
    switch = dg.Field(bool, default_value=False)

    @dg.resource(
        config_schema=dict.fromkeys(("recalibrate", "allow_empty", "allow_shorter"), switch)
    )
    def workspace(context: dg.InitResourceContext) -> Iterator[Workspace]:
        options = Options(**context.resource_config)
        with graph.open_workspace(Study.open(folder), options, _RunLog(context.log)) as opened:
            yield opened

    job = dg.define_asset_job("refresh", description="Load, validate, derive and publish.")
    runnable = dg.Definitions(
        assets=ASSETS,
        jobs=[job],
        resources={"workspace": workspace, "io_manager": dg.mem_io_manager},
        executor=dg.in_process_executor,  # DuckDB allows one writing process
    )
    return dg.Definitions.merge(runnable, triggers(Study.open(folder), job))
