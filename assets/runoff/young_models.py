"""The basins whose model cannot do without the running year."""

from typing import Annotated

import pandas as pd

from warehouse.hydrology.runoff.calibration import FEWEST_DAYS
from warehouse.store.columns import BASIN_ID
from warehouse.study.settings.sections import CalibrationSettings

from ..mechanism.asset import per_basin
from ..mechanism.inputs import Query
from ..mechanism.pace import Pace
from ..records.running_years import RunningYear

YEARLY_UNLESS_YOUNG = Pace(is_yearly=True, unless="young_models")
# Twice what calibration and validation need at the least.
_GROWN_DAYS = 4 * FEWEST_DAYS

UsableMonths = Annotated[
    pd.DataFrame,
    Query(
        """(
    SELECT basin_id, date_trunc('month', date) AS date, count(*) AS days
    FROM store.model_forcing JOIN store.basin_discharge USING (basin_id, date)
    WHERE is_reliable AND discharge_m3s IS NOT NULL GROUP BY 1, 2
    )""",
        ("basin_id", "date"),
        ("model_forcing", "basin_discharge"),
    ),
]


@per_basin(
    "The basins whose ended years are too few to calibrate and validate a model.",
    key=[BASIN_ID],
    columns=[],
    is_shown=False,
)
def young_models(
    usable_months: UsableMonths, running_year: RunningYear, settings: CalibrationSettings
) -> pd.DataFrame:
    months = usable_months
    if settings.start:
        months = months[months.date >= pd.Timestamp(settings.start)]
    left = months.days[months.date > pd.Timestamp(settings.end)].sum() if settings.end else None
    is_asked = left is not None and left < FEWEST_DAYS
    return running_year if is_asked or months.days.sum() < _GROWN_DAYS else running_year[:0]
