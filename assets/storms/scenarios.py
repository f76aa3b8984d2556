"""Loading the scenarios of the settings."""

from typing import Any

import pandas as pd

from warehouse.errors import InputError, suggestion
from warehouse.store.declare import integer, number, table, text
from warehouse.study.scenarios import scenario_rows

from ..mechanism.asset import table_asset
from ..mechanism.findings import Findings, of_errors
from ..mechanism.workspace import Workspace

_SCENARIOS = table(
    "scenarios",
    "The scenarios of the settings; one with a reservoir has a row for each point of its curve.",
    key=[text("scenario", "Its name."), integer("point", "Numbered up the curve.", 1)],
    columns=[
        text("only_basin_id", "The one basin that it is for.").or_null("for all"),
        number("rain_factor", "Multiplies every storm."),
        number("curve_number", "Replaces the basin's.").or_null("if that is unchanged"),
        number("storage_m3", "The reservoir's storage.").or_null("without one"),
        number("outflow_m3s", "Its outflow at that storage.").or_null("without one"),
    ],
)


@table_asset(
    _SCENARIOS,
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
        workspace.database.replace(_SCENARIOS, pd.concat(rows))
        workspace.record_refusals("scenarios", errors)
    return {}, of_errors(errors)
