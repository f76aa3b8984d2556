"""Publishing the morning's warnings ahead of the yearly tables, when those are due."""

from collections.abc import Iterable
from contextlib import closing

import duckdb

from warehouse.errors import StudyError
from warehouse.store import published

from ..mechanism.asset import Asset
from ..mechanism.survey import is_current
from ..mechanism.workspace import Workspace

EARLY_WARNINGS = "early_warnings"
_NEWS = """
SELECT basin_id, s.as_of, observed_date, observed_level, forecast_issued, warning_level
FROM store.current_states AS s
FULL JOIN store.current_flows USING (basin_id) FULL JOIN store.forecast_outlooks USING (basin_id)
ORDER BY basin_id
"""


def is_called_for(workspace: Workspace, morning: Iterable[Asset], later: Iterable[Asset]) -> bool:
    """If the warnings are ready and hold news, and a later table would keep them waiting."""
    steps = [asset.step for asset in later if asset.step]
    return (
        # A table that was never made has no earlier rows to stand in for it meanwhile.
        all(workspace.statuses(step.name) for step in steps)
        and _has_news(workspace)
        and all(is_current(asset.step, workspace) for asset in morning if asset.step)
        and not all(is_current(step, workspace) for step in steps)
    )


def _has_news(workspace: Workspace) -> bool:
    try:
        with closing(published.attach(workspace.study.folder)) as connection:
            return connection.execute(_NEWS).fetchall() != workspace.database.rows(_NEWS)
    except (StudyError, duckdb.Error):  # then there is no whole file to keep up to date
        return False
