"""Frequency curves of the water that floods carry."""

import numpy as np
import pandas as pd

from quality.invariants import at_most, rises
from warehouse.hydrology.base import Floats
from warehouse.hydrology.frequency import volumes
from warehouse.store.columns import BASIN_ID, RETURN_PERIOD_YEARS
from warehouse.store.declare import integer, number
from warehouse.study.settings.floods import DesignSettings, FrequencySettings
from warehouse.study.settings.sections import CalendarSettings

from ..mechanism.asset import per_basin
from ..mechanism.columns import days, floats

FLOOD_DAYS = integer("duration_days", "1, 3 or 7 calendar days.", 1, 7)


@per_basin(
    "The gauge's largest volume of the year in consecutive days, fitted as its design floods are.",
    key=[BASIN_ID, FLOOD_DAYS, RETURN_PERIOD_YEARS],
    columns=[
        number("volume_m3", "All the flow of those days, baseflow included.", 0),
        number("lower_m3", "Lower limit of its 90% interval.", 0),
        number("upper_m3", "Upper limit of its 90% interval.", 0),
    ],
    invariants=[
        rises("volume_m3", "return_period_years", "duration_days"),
        at_most("lower_m3", "upper_m3"),
    ],
)
def flood_volumes(
    basin_discharge: pd.DataFrame,
    design_flood_evidence: pd.DataFrame,
    calendar: CalendarSettings,
    frequency: FrequencySettings,
    design: DesignSettings,
) -> pd.DataFrame:
    dates, flow = basin_discharge.date, floats(basin_discharge.discharge_m3s)
    record = days(dates), in_same_regime(dates, flow, design_flood_evidence)
    found = volumes.quantiles_m3(
        *record, calendar.year_start_month, design.periods, frequency.fewest_years
    )
    keys = pd.MultiIndex.from_product(
        [volumes.DURATIONS_DAYS, design.periods], names=["duration_days", "return_period_years"]
    )
    columns = ["lower_m3", "volume_m3", "upper_m3"]
    return pd.DataFrame(np.hstack(list(found)).T, keys, columns).reset_index()


def in_same_regime(times: pd.Series, flow: Floats, evidence: pd.DataFrame | None) -> Floats:
    """NaN in the regulated years if the design flood is of the natural ones, and the reverse."""
    if evidence is None or evidence.is_regulated.nunique() < 2:
        return flow
    dated = evidence.dropna(subset="date").sort_values("date")
    is_other = dated.is_regulated != evidence.is_regulated[evidence.is_used].any()
    share = np.interp(days(times).astype(int), days(dated.date).astype(int), floats(is_other))
    return np.where(share < 0.5, flow, np.nan)
