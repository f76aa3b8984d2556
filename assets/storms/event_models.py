"""The event model: the hourly floods that it is fitted to, its parameters and its skill."""

from typing import Annotated

import numpy as np
import pandas as pd

from warehouse import variables
from warehouse.hydrology.base import NotApplicable
from warehouse.hydrology.storms import event_model, floods, scs
from warehouse.hydrology.storms.event_model import EventModel
from warehouse.hydrology.storms.simulation import Catchment
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import boolean, integer, number, text, timestamp
from warehouse.study.basin import Basin
from warehouse.study.settings.sections import StormSettings
from warehouse.variables import FLOWS

from ..mechanism.asset import per_basin
from ..mechanism.columns import floats
from ..mechanism.inputs import Query

_BASEFLOWS = [f"{condition}_baseflow_m3s" for condition in scs.CONDITIONS]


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
_FLOOD_ID = integer("flood_id", "Numbered by size within the basin.", 1)


@per_basin(
    "The largest floods of the hourly record, away from flagged data.",
    key=[BASIN_ID, _FLOOD_ID],
    columns=[
        timestamp("start_time", "First hour."),
        timestamp("peak_time", "Hour of the highest flow."),
        timestamp("end_time", "Last hour."),
        CONDITION,
        text("period", "calibration or validation, in turn."),
        number("rain_mm", "Rain from start to end.", 0),
        number("initial_m3s", "Flow in the first hour, which decides the condition.", 0),
        number("peak_m3s", "The highest hourly flow.", 0),
    ],
)
def hourly_floods(basin: Basin, hourly_records: HourlyRecords) -> pd.DataFrame:
    hours = _hours(basin, hourly_records)
    rain, flow = floats(hours.rain), floats(hours.flow)
    rows = pd.DataFrame(floods.select(rain, flow))
    return rows.assign(
        flood_id=rows.index + 1,
        start_time=hours.index[rows.start],
        peak_time=hours.index[rows.peak],
        end_time=hours.index[rows.stop - 1],
        period=np.where(rows.index % 2, "validation", "calibration"),
        rain_mm=[rain[start:stop].sum() for start, stop in zip(rows.start, rows.stop, strict=True)],
        initial_m3s=flow[rows.start] * basin.m3s_per_mm_an_hour,
        peak_m3s=flow[rows.peak] * basin.m3s_per_mm_an_hour,
    )


@per_basin(
    "The event model's parameters, for normal antecedent conditions.",
    key=[BASIN_ID],
    columns=[
        boolean("is_calibrated", "False if they come from the basin's descriptors."),
        number("curve_number", "The SCS curve number.", 30, 100),
        number("lag_hours", "From the centre of the runoff to the peak.", 0),
        number("abstraction_ratio", "Initial abstraction as a share of retention.", 0, 1),
        number("recession_per_day", "Share of the baseflow left after a day.", 0, 1),
        number("recession_threshold", "Share of the peak at which the recession takes over.", 0, 1),
        *(
            number(f"{condition}_baseflow_m3s", f"Flow before a storm when it is {condition}.", 0)
            for condition in ("dry", "normal", "wet")
        ),
    ],
)
def event_models(
    basin: Basin,
    hourly_floods: pd.DataFrame | None,
    hourly_records: HourlyRecords,
    settings: StormSettings,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Calibrated on every other hourly flood; without any, from the basin's descriptors."""
    if (basin.area_km2 or 0) > settings.largest_area_km2:
        raise NotApplicable(
            f"{basin.area_km2:g} km² is too large for one storm to cover evenly "
            f"(storms.largest_area_km2 is {settings.largest_area_km2:g})"
        )
    baseflows = np.zeros(len(scs.CONDITIONS))
    if hourly_floods is None:
        model = event_model.from_descriptors(basin.descriptors)
    else:
        hours, chosen = _hours(basin, hourly_records), hourly_floods.period == "calibration"
        model = floods.calibrate(_sample(hourly_floods[chosen], hours), rng)
        baseflows = floods.baseflows(floats(hours.flow)) * basin.m3s_per_mm_an_hour
    event_model.require_fitting_lag(model)
    before = dict(zip(_BASEFLOWS, baseflows, strict=True))
    return pd.DataFrame([model._asdict() | before | {"is_calibrated": hourly_floods is not None}])


@per_basin(
    "How well the event model reproduces each of the hourly floods.",
    key=[BASIN_ID, _FLOOD_ID],
    columns=[
        text("period", "calibration or validation."),
        CONDITION,
        number("nse", "Nash-Sutcliffe efficiency over the flood's hours.", high=1),
        number("peak_error", "Relative; 0.1 is a tenth too high.", -1),
        number("volume_error", "Relative, baseflow included.", -1),
    ],
)
def event_model_skill(
    basin: Basin,
    hourly_floods: pd.DataFrame,
    event_models: pd.DataFrame,
    hourly_records: HourlyRecords,
) -> pd.DataFrame:
    sample, model = _sample(hourly_floods, _hours(basin, hourly_records)), model_of(event_models)
    peak_error, volume_error = sample.errors(model)
    return hourly_floods.assign(
        nse=sample.nse(model), peak_error=peak_error, volume_error=volume_error
    )


def model_of(event_models: pd.DataFrame) -> EventModel:
    return EventModel(*floats(event_models[list(EventModel._fields)])[0].tolist())


def catchment_of(basin: Basin, event_models: pd.DataFrame) -> Catchment:
    baseflows_m3s = floats(event_models[_BASEFLOWS])[0]
    return Catchment(model_of(event_models), baseflows_m3s / basin.m3s_per_mm_an_hour)


def _hours(basin: Basin, hourly_records: pd.DataFrame) -> pd.DataFrame:
    """Rain and flow in mm for every hour; NaN where missing or flagged."""
    present = set(hourly_records.variable)
    if variables.RAIN not in present or len(present) < 2:
        raise NotApplicable(
            "it needs hourly rain at the forcing station or outlet, and hourly flow"
        )
    wide = hourly_records.pivot(index="time", columns="variable", values="value").asfreq("h")
    wide = wide.reindex(columns=[variables.RAIN, variables.DISCHARGE, variables.RUNOFF])
    flow = (wide[variables.DISCHARGE] / basin.m3s_per_mm_an_hour).fillna(wide[variables.RUNOFF])
    return pd.DataFrame({"rain": wide[variables.RAIN], "flow": flow})


def _sample(hourly_floods: pd.DataFrame, hours: pd.DataFrame) -> floods.Sample:
    start, peak, end = (
        hours.index.searchsorted(hourly_floods[f"{n}_time"]) for n in ("start", "peak", "end")
    )
    chosen = list(map(floods.Flood, start, peak, end + 1, hourly_floods.condition))
    return floods.Sample(chosen, floats(hours.rain), floats(hours.flow))
