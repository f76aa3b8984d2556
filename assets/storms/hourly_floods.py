"""A basin's hourly rain and flow, and the floods in them."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd

from warehouse import variables
from warehouse.hydrology.base import Bools, NotApplicable
from warehouse.hydrology.storms import causes, floods, scs
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import integer, number, text, timestamp
from warehouse.study.basin import Basin
from warehouse.study.settings.sections import EventSettings
from warehouse.variables import FLOWS

from ..frequency.maxima import Regulated
from ..mechanism.asset import per_basin
from ..mechanism.columns import floats, on_dates
from ..mechanism.inputs import Bundle, Query

# Clean hours only: rain at the forcing station, or else at the outlet, and flow at the outlet.
HourlyRecords = Annotated[
    pd.DataFrame,
    Query(
        f"""(
    SELECT basin_id, variable, time, value
    FROM (
        SELECT basin_id, coalesce(forcing_station_id, outlet_station_id) AS station_id,
               '{variables.RAIN}' AS variable FROM store.basins
        UNION ALL SELECT basin_id, outlet_station_id, unnest({list(FLOWS)}) FROM store.basins
    ) JOIN store.observations AS o USING (station_id, variable)
    WHERE resolution = 'hour' AND is_used
        AND coalesce(flag, 'trace') IN ('trace', 'provisional')
        AND NOT EXISTS (
            FROM store.quality_issues AS q
            WHERE check_name = 'unbalanced_spell' AND q.station_id = o.station_id
                AND time::DATE BETWEEN first_date AND last_date
        )
    )""",
        ("basin_id", "variable", "time"),
        ("observations", "quality_issues"),
    ),
]

CONDITION = text("condition", "Antecedent condition: dry, normal or wet.")
FLOOD_ID = integer("flood_id", "Numbered by size within the basin.", 1)


@dataclass(frozen=True)
class Thaws(Bundle):
    """Only the daily model knows of snow."""

    basin_rainfall: pd.DataFrame | None
    model_states: pd.DataFrame | None
    events: EventSettings

    def on(self, dates: pd.Series) -> Bools:
        """The dates are consecutive."""
        return causes.is_thawing(
            on_dates(self.basin_rainfall, "precipitation_mm", dates),
            on_dates(self.model_states, "snowmelt_mm", dates),
            self.events.largest_melt_share,
        )


@per_basin(
    "The largest floods of the hourly record, away from flagged data and snowmelt.",
    key=[BASIN_ID, FLOOD_ID],
    columns=[
        timestamp("start_time", "First hour."),
        timestamp("peak_time", "Hour of the highest flow."),
        timestamp("end_time", "Last hour."),
        CONDITION,
        text("period", "calibration or validation, in turn."),
        number("rain_mm", "Rain from start to end.", 0),
        number("initial_m3s", "Flow in the first hour, which decides the condition.", 0),
        number("peak_m3s", "The highest hourly flow.", 0),
        number("wetness", "The share of the record's flows that are below the initial one.", 0, 1),
    ],
    despite=["basin_rainfall", "model_states"],
)
def hourly_floods(
    basin: Basin, hourly_records: HourlyRecords, thaws: Thaws, regulated: Regulated
) -> pd.DataFrame:
    if len(regulated):
        raise NotApplicable("the gauge measures a reservoir's outflow, not the runoff")
    if not {variables.RAIN} < set(hourly_records.variable.unique()):
        raise NotApplicable(
            "it needs hourly rain at the forcing station or outlet, and hourly flow"
        )
    hours = whole_days(basin, hourly_records)
    rain, flow = floats(hours.rain), floats(hours.flow)
    rows = pd.DataFrame(floods.select(rain, flow, thaws.on(hours.index[::24]).repeat(24)))
    return rows.assign(
        flood_id=rows.index + 1,
        start_time=hours.index[rows.start],
        peak_time=hours.index[rows.peak],
        end_time=hours.index[rows.stop - 1],
        condition=np.take(scs.CONDITIONS, scs.condition_of(floats(rows.wetness))),
        period=np.where(rows.index % 2, "validation", "calibration"),
        rain_mm=[rain[start:stop].sum() for start, stop in zip(rows.start, rows.stop, strict=True)],
        initial_m3s=flow[rows.start] * basin.m3s_per_mm_an_hour,
        peak_m3s=flow[rows.peak] * basin.m3s_per_mm_an_hour,
    )


def whole_days(basin: Basin, hourly_records: pd.DataFrame) -> pd.DataFrame:
    """Rain and flow in mm for every hour from a midnight on; NaN where missing or flagged."""
    flow = _each_hour(hourly_records, variables.RUNOFF)
    if (discharge := _each_hour(hourly_records, variables.DISCHARGE)).count():
        flow = (discharge / basin.m3s_per_mm_an_hour).fillna(flow)
    rain = _each_hour(hourly_records, variables.RAIN)
    return pd.DataFrame({"rain": rain, "flow": floods.bridged(floats(flow))})


def hourly_rain(hourly_records: pd.DataFrame) -> pd.Series:
    """Likewise, over the days of the rain alone."""
    return _each_hour(hourly_records[hourly_records.variable == variables.RAIN], variables.RAIN)


def _each_hour(records: pd.DataFrame, variable: str) -> pd.Series:
    first, last = records.time.min().floor("D"), records.time.max().floor("D")
    values = records[records.variable == variable].set_index("time").value
    hours = pd.date_range(first, last + pd.Timedelta(hours=23), freq="h")
    return values.resample("h").sum(min_count=1).reindex(hours)
