"""One study as a Dagster code location."""

from collections.abc import Iterator
from functools import partial

import dagster as dg

from warehouse.outcome import Options, basins_chosen
from warehouse.store import journal
from warehouse.study.folder import Folder
from warehouse.study.study import Study

from .. import graph
from ..mechanism.workspace import Workspace
from . import assets
from .automation import triggers
from .names import PREFIX_TAG, STUDY_TAG, Names

_CONFIG = {
    "recalibrate": dg.Field(
        dg.ScalarUnion(bool, [str]),
        default_value=False,
        description='true for all basins, or a list of their ids: ["alder", "007"].',
    ),
    "allow_empty": dg.Field(bool, False, description="Confirm an empty records/."),
    "allow_shorter": dg.Field(bool, False, description="Confirm that a file has lost its end."),
}


def definitions(folder: Folder, prefix: str = "") -> dg.Definitions:
    names, study = Names(prefix), Study.open(folder)
    of_refresh, validation = assets.of_refresh(names), assets.of_validation(folder, names)
    job = partial(
        dg.define_asset_job,
        run_tags={STUDY_TAG: str(folder.root)} | ({PREFIX_TAG: prefix} if prefix else {}),
    )
    refresh = job(names.of("refresh"), of_refresh, description="Load, check, derive and publish.")
    recalibrate = job(
        names.of("recalibrate"),
        of_refresh,
        config=names.recalibrating(True),
        description="A refresh that replaces the kept calibrations: all, or those of the basins "
        "that you list under `recalibrate` in the launchpad.",
    )
    validate = job(
        names.of("validate"),
        [validation],
        description="Run every Great Expectations suite on the published file.",
    )
    runnable = dg.Definitions(
        assets=[*of_refresh, validation],
        jobs=[refresh, recalibrate, validate],
        resources={names.workspace: _workspace(folder)},
        executor=dg.in_process_executor,  # DuckDB allows one writing process
    )
    return dg.Definitions.merge(runnable, triggers(study, refresh, names))


def _workspace(folder: Folder) -> dg.ResourceDefinition:
    @dg.resource(config_schema=_CONFIG, description="The study's working database and workers.")
    def workspace(context: dg.InitResourceContext) -> Iterator[Workspace]:
        asked = context.resource_config
        options = Options(**asked | {"recalibrate": basins_chosen(asked["recalibrate"])})
        with graph.open_workspace(
            Study.open(folder), options, assets.RunLog(context.log)
        ) as opened:
            yield opened
            if not opened.was_stopped:
                journal.end_partial(opened.database, opened.refresh_id)

    return workspace
