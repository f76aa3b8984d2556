"""Loading the scenarios of the settings."""

from typing import Any

import pandas as pd

from assets.mechanism.asset import Findings, table_asset
from assets.mechanism.workspace import Workspace
from warehouse.errors import InputError, suggestion
from warehouse.store import tables
from warehouse.study.scenarios import scenario_rows


@table_asset(
    tables.scenarios,
    group="load",
    after=["basins"],
    check="accepted",
    demands="Every scenario can be run.",
)
def scenarios(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """A scenario with a bad reservoir or an unknown basin is set aside."""
    study, rows, errors = workspace.study, [pd.DataFrame()], []
    for scenario in study.settings.scenarios:
        try:
            if scenario.basin_id and scenario.basin_id not in workspace.basins:
                cause = f"scenario '{scenario.name}' is for the unknown basin '{scenario.basin_id}'"
                remedy = f"Correct it.{suggestion(scenario.basin_id, workspace.basins)}"
                raise InputError(study.folder.settings.name, None, cause, remedy)
            rows.append(scenario_rows(study, scenario))
        except InputError as error:
            errors.append(error)
    with workspace.database.transaction():
        workspace.database.replace(tables.scenarios, pd.concat(rows))
        workspace.record_refusals("scenarios", errors)
    return {}, list(map(str, errors))
