"""The last asset: the published file."""

import dagster as dg

from assets.mechanism.asset import STEPS
from assets.mechanism.derive import survey
from assets.mechanism.workspace import Workspace
from warehouse.errors import StudyError
from warehouse.store.publication import publish


def published(tables: list[dg.AssetsDefinition]) -> dg.AssetsDefinition:
    """It waits for the tables that nothing else follows from, and so for all."""
    read = {key for table in tables for key in table.dependency_keys}

    @dg.asset(
        name="published",
        description="floodmark.duckdb: every table, view and macro, put in place by one rename.",
        group_name="publish",
        deps=[table for table in tables if table.key not in read],
        kinds={"duckdb"},
    )
    def materialise(workspace: dg.ResourceParam[Workspace]) -> dg.MaterializeResult[None]:
        workspace.progress.begin("published")
        # In the UI one can run part of the graph; new records must not go out with old results.
        for step in STEPS:
            if not all(task.is_current for task in survey(step, workspace).values()):
                raise StudyError(f"{step.name} is out of date. Materialise all assets to publish.")
        folder = workspace.study.folder
        if set_aside := publish(workspace.database, folder):
            workspace.progress.tell(
                f"{folder.published.name} had been written to, so it is kept in {set_aside}."
            )
        return dg.MaterializeResult(
            metadata={
                "path": dg.MetadataValue.path(folder.published),
                "megabytes": round(folder.published.stat().st_size / 1e6, 1),
                "problems": len(workspace.problems()),
            }
        )

    return materialise
