"""Running the calibrated runoff model, and scoring it."""

import json

import numpy as np
import pandas as pd

from quality.invariants import Invariant
from warehouse.hydrology.base import NotApplicable
from warehouse.hydrology.runoff import calibration, criteria, model
from warehouse.hydrology.runoff.parameters import NAMES, PARAMETERS, in_order
from warehouse.store.columns import BASIN_ID, DAY, SNOW_MM, SOIL_MOISTURE_MM, ZERO
from warehouse.store.declare import number, text
from warehouse.study.basin import Basin

from ..mechanism.asset import per_basin
from ..mechanism.columns import floats, on_dates
from ..mechanism.pace import EXTENDED
from ..weather.basin_series import FORCING_FLAG, IS_RELIABLE
from .basin_model import BEST, BasinModel, forcing_of
from .calibration import PERIOD
from .stored_states import best_state
from .young_models import YEARLY_UNLESS_YOUNG

WATER_BALANCE_MM = 0.01


def _water_lost(states: pd.DataFrame) -> pd.Series:
    gain = states.water_input_mm - states.evaporation_mm - states.simulated_mm
    daily = gain - states.groupby("basin_id").storage_mm.diff()
    return daily.groupby(states.basin_id).cumsum()


@per_basin(
    "The calibrated parameters, and the most different sets whose loss is within 5% of theirs.",
    key=[
        BASIN_ID,
        text(
            "name",
            "best, least_field_capacity, most_field_capacity, lowest_floods or highest_floods.",
        ),
    ],
    columns=[
        *(
            number(f"{period}_nse", f"Nash-Sutcliffe efficiency in {period}.", high=1).or_null(
                "with less than a year of flow"
            )
            for period in ("calibration", "validation")
        ),
        *(number(p.name, p.description, *p.possible) for p in PARAMETERS),
    ],
    pace=YEARLY_UNLESS_YOUNG,
)
def parameter_sets(
    basin: Basin,
    calibrations: pd.DataFrame,
    model_forcing: pd.DataFrame,
    elevation_zones: pd.DataFrame,
    basin_discharge: pd.DataFrame,
) -> pd.DataFrame:
    """Of the sets that fit almost as well as the best, those that differ most."""
    [kept] = calibrations.itertuples()
    found = json.loads(kept.parameters)
    if "rivals" not in found["field_capacity_mm"]:
        raise NotApplicable(
            "the calibration is from an earlier version, which kept one parameter set; "
            "`floodmark refresh --recalibrate` replaces it with one that keeps several"
        )
    sets = {BEST: {name: one["value"] for name, one in found.items()}} | {
        aim: {name: one["rivals"][aim] for name, one in found.items()} for aim in calibration.AIMS
    }
    values = np.array([in_order(one) for one in sets.values()])
    flows = model.flows(values, forcing_of(model_forcing, elevation_zones)) * basin.m3s_per_mm

    dates, rows = model_forcing.date, pd.DataFrame(values, columns=NAMES).assign(name=list(sets))
    observed = on_dates(basin_discharge, "discharge_m3s", dates)
    usable = model_forcing.is_reliable & np.isfinite(observed)
    for period, within in _periods(dates, calibrations).items():
        if calibration.can_be_scored(observed[scored := (usable & within).to_numpy(bool)]):
            rows[f"{period}_nse"] = criteria.nse(observed[scored], flows[scored])
    return rows


@per_basin(
    "The model's fluxes for each day, and its stores at the day's end.",
    key=[BASIN_ID, DAY],
    columns=[
        number("water_input_mm", "Rain and snowfall, after the model's corrections.", ZERO),
        number("snowmelt_mm", "Water that left the snowpack, beyond the day's rain.", ZERO),
        number("evaporation_mm", "Actual evaporation.", ZERO),
        number("simulated_mm", "Simulated flow as a depth over the basin.", ZERO),
        number("storage_mm", "All stores together, water in the channel included.", ZERO),
        SNOW_MM,
        SOIL_MOISTURE_MM,
        number("upper_storage_mm", "The upper reservoir, the paper's ZHZ.", ZERO),
        number("lower_storage_mm", "The lower reservoir, the paper's ZDZ.", ZERO),
        number("simulated_m3s", "Simulated daily mean flow.", ZERO),
        number("observed_m3s", "Observed daily mean flow.", 0).or_null("in a gap"),
        FORCING_FLAG,
        IS_RELIABLE,
    ],
    invariants=[
        Invariant(
            f"the water balance must close to {WATER_BALANCE_MM} mm",
            _water_lost,
            -WATER_BALANCE_MM,
            WATER_BALANCE_MM,
        )
    ],
    pace=EXTENDED,
)
def model_states(
    basin: Basin,
    model_parameters: pd.DataFrame,
    model_forcing: pd.DataFrame,
    elevation_zones: pd.DataFrame,
    basin_discharge: pd.DataFrame,
    stored_states: pd.DataFrame | None,
) -> pd.DataFrame:
    """Given only the end of the weather, it runs on from the stored state."""
    start = None
    if stored_states is not None and model_forcing.date[0] > stored_states.began[0]:
        start = best_state(stored_states)
        model_forcing = model_forcing[model_forcing.date > stored_states.as_of[0]]
    run = BasinModel(
        basin.m3s_per_mm, model_parameters, model_forcing, elevation_zones, start
    ).simulation
    return model_forcing[["date", "flag", "is_reliable"]].assign(
        water_input_mm=run.water_input_mm,
        snowmelt_mm=run.snowmelt_mm,
        evaporation_mm=run.evaporation_mm,
        simulated_mm=run.flow_mm,
        storage_mm=run.storage_mm,
        snow_mm=run.snow_mm,
        soil_moisture_mm=run.soil_moisture_mm,
        upper_storage_mm=run.upper_storage_mm,
        lower_storage_mm=run.lower_storage_mm,
        simulated_m3s=run.flow_mm * basin.m3s_per_mm,
        observed_m3s=on_dates(basin_discharge, "discharge_m3s", model_forcing.date),
    )


@per_basin(
    "How well the model reproduces the observed daily flow, on reliable days.",
    key=[BASIN_ID, text("period", "calibration, or validation: all that follows it.")],
    columns=[
        *PERIOD,
        number("nse", "Nash-Sutcliffe efficiency; 1 is perfect.", high=1),
        number("kge", "Kling-Gupta efficiency; 1 is perfect.", high=1, optional=True),
        number("bias", "Relative error in volume; 0.1 is a tenth too much.", -1),
        number("absolute_error_m3s", "Mean absolute error.", 0),
        number("autocorrelation", "Lag-one autocorrelation of the errors.", -1, 1, optional=True),
    ],
    pace=YEARLY_UNLESS_YOUNG,
)
def model_skill(model_states: pd.DataFrame, calibrations: pd.DataFrame) -> pd.DataFrame:
    """A period with less than a year of flow has no row."""
    scored = model_states[model_states.is_reliable & model_states.observed_m3s.notna()]
    periods = {name: scored[within] for name, within in _periods(scored.date, calibrations).items()}
    return pd.DataFrame(
        {"period": name, "first_date": rows.date.iloc[0], "last_date": rows.date.iloc[-1]}
        | criteria.of_one_run(floats(rows.observed_m3s), floats(rows[["simulated_m3s"]]))
        for name, rows in periods.items()
        if calibration.can_be_scored(floats(rows.observed_m3s))
    )


def _periods(dates: pd.Series, calibrations: pd.DataFrame) -> dict[str, pd.Series]:
    first, last = calibrations.first_date[0], calibrations.last_date[0]
    return {"calibration": dates.between(first, last), "validation": dates > last}
