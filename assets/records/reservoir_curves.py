"""Loading the storage curves of reservoirs."""

from typing import Any

import pandas as pd

from quality.findings import Issue, as_frame
from warehouse.errors import InputError
from warehouse.hydrology.base import NotApplicable
from warehouse.store import tables
from warehouse.store.columns import BASIN_ID, SOURCE_FILE
from warehouse.store.declare import number, table
from warehouse.study import reservoirs
from warehouse.variables import LEVEL

from ..mechanism.asset import table_asset
from ..mechanism.findings import Finding, Findings, of_issues
from ..mechanism.step import DONE, FAILED, SKIPPED, Status, failure
from ..mechanism.workspace import Workspace

_CURVES = table(
    "reservoir_curves",
    "Storage against level, for the reservoir at the basin's outlet.",
    key=[BASIN_ID, number("level_m", "The water level, on the datum of the records.")],
    columns=[
        number("storage_m3", "The water held at this level.", 0),
        number("outflow_m3s", "The outflow at this level.", 0).or_null("if it is not given"),
        SOURCE_FILE,
    ],
)


@table_asset(
    _CURVES,
    after=["basins", "observations"],
    check="accepted",
    demands="Every storage curve can be used.",
)
def reservoir_curves(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """A basin with a bad curve is marked failed. A file that nothing uses gets a warning."""
    study, database, basins = workspace.study, workspace.database, workspace.basins
    rows = [pd.DataFrame()]
    statuses = dict.fromkeys(basins, Status(SKIPPED, "reservoirs/ has no storage curve for it"))
    for basin_id, path in reservoirs.curve_files(study, basins).items():
        outlet = basins[basin_id].outlet_station_id or ""
        levels = database.count(tables.observations, station_id=outlet, variable=LEVEL)
        try:
            rows.append(reservoirs.read_curve(study, path, levels > 0).assign(basin_id=basin_id))
            statuses[basin_id] = Status(DONE)
        except NotApplicable as reason:
            statuses[basin_id] = Status(SKIPPED, str(reason))
        except InputError as error:
            statuses[basin_id] = failure(str(error))
    unused = [
        Issue("unused_file", str(error), source_file=error.file)
        for error in reservoirs.unused_files(study, basins)
    ]
    for issue in unused:
        workspace.progress.tell(issue.message)
    with database.transaction():
        database.replace(_CURVES, pd.concat(rows))
        workspace.record_loaded(_CURVES, statuses)
        issues = as_frame(unused).assign(asset=_CURVES.name)
        database.replace(tables.quality_issues, issues, asset=_CURVES.name)
    failed = [Finding(str(s.reason), basin=b) for b, s in statuses.items() if s.status == FAILED]
    return {}, failed + of_issues(issues)
