"""The asset graph, as the UI and `floodmark refresh` run it."""

import os
from collections.abc import Iterator
from dataclasses import dataclass

import dagster as dg

from assets import (
    comparisons,
    design,
    events,
    frequency,
    gauges,
    history,
    maxima,
    model,
    observations,
    outlook,
    patterns,
    readings,
    regional,
    regression,
    study,
    warning,
    weather,
)
from assets.mechanism.workspace import Workspace, open_workspace
from assets.publish import published
from warehouse.outcome import Outcome, Progress
from warehouse.study.folder import STUDY_VARIABLE, Folder
from warehouse.study.study import Study

_MODULES = [
    study,
    readings,
    observations,
    gauges,
    weather,
    comparisons,
    model,
    maxima,
    patterns,
    history,
    frequency,
    regional,
    design,
    events,
    warning,
    outlook,
    regression,
]
_TABLES = [a for m in _MODULES for a in vars(m).values() if isinstance(a, dg.AssetsDefinition)]
ASSETS = [*_TABLES, published(_TABLES)]


def refresh(study: Study, recalibrate: bool, progress: Progress) -> Outcome:
    progress.plan(len(ASSETS))
    with open_workspace(study, recalibrate, progress) as workspace:
        dg.materialize(
            ASSETS,
            resources={"workspace": workspace, "io_manager": dg.mem_io_manager},
            run_config={"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
        )
        return Outcome(study.folder.published, workspace.problems())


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

    @dg.resource(config_schema={"recalibrate": dg.Field(bool, default_value=False)})
    def workspace(context: dg.InitResourceContext) -> Iterator[Workspace]:
        recalibrate = context.resource_config["recalibrate"]
        with open_workspace(Study.open(folder), recalibrate, _RunLog(context.log)) as opened:
            yield opened

    settings = Study.open(folder).settings.refresh
    job = dg.define_asset_job("refresh", description="Load, validate, derive and publish.")
    schedule = dg.ScheduleDefinition(
        name="daily_refresh",
        job=job,
        cron_schedule=settings.schedule,
        execution_timezone=settings.timezone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )
    return dg.Definitions(
        assets=ASSETS,
        jobs=[job],
        schedules=[schedule],
        resources={"workspace": workspace, "io_manager": dg.mem_io_manager},
        executor=dg.in_process_executor,  # DuckDB allows one writing process
    )
