"""How rare a flood each rain would cause, at any wetness of the record."""

import numpy as np
import pandas as pd

from quality.invariants import rises
from warehouse.hydrology.base import RAIN_DURATIONS_DAYS
from warehouse.hydrology.warning import wetness
from warehouse.hydrology.warning.synthetic_storms import RAIN_RETURN_PERIODS_YEARS, rain_depths
from warehouse.store.columns import BASIN_ID, DURATION_DAYS
from warehouse.study.basin import Basin

from ..frequency.fits import flood_curve, rain_curves
from ..mechanism.asset import per_basin
from ..runoff.basin_model import BasinModel
from .columns import FLOOD_YEARS, MOISTURE_BEFORE, RAIN_MM, TRIED_YEARS
from .outlook_shapes import shapes_of
from .stacking import stacked


@per_basin(
    "Rarity of the flood by soil moisture and rarity of the rain, from the record's driest day to "
    "its wettest.",
    key=[BASIN_ID, DURATION_DAYS, TRIED_YEARS, MOISTURE_BEFORE],
    columns=[FLOOD_YEARS, RAIN_MM],
    invariants=[
        rises(FLOOD_YEARS.name, MOISTURE_BEFORE.name, DURATION_DAYS.name, TRIED_YEARS.name),
        rises(FLOOD_YEARS.name, TRIED_YEARS.name, DURATION_DAYS.name, MOISTURE_BEFORE.name),
    ],
)
def wetness_curves(
    basin: Basin,
    model_parameters: pd.DataFrame,
    model_forcing: pd.DataFrame,
    elevation_zones: pd.DataFrame,
    rainfall_fits: pd.DataFrame,
    flood_fits: pd.DataFrame,
    outlook_shapes: pd.DataFrame,
) -> pd.DataFrame:
    """The outlook's storms fall on snow-free days of each wetness, and the median peak is rated."""
    model = BasinModel(basin.m3s_per_mm, model_parameters, model_forcing, elevation_zones)
    own_curve, run = flood_curve(flood_fits, "simulated"), model.simulation
    depths = rain_depths(rain_curves(rainfall_fits), RAIN_RETURN_PERIODS_YEARS)
    moisture_mm, states = wetness.typical_states(
        run.states, run.snow_mm, model_forcing.is_reliable.to_numpy(bool)
    )
    found = []
    for duration, rain_mm in zip(RAIN_DURATIONS_DAYS, depths, strict=True):
        shapes = shapes_of(outlook_shapes, duration)
        peaks = wetness.median_peaks(model.storm_peaks_m3s, states, shapes, rain_mm)
        rain, point = np.indices(peaks.shape).reshape(2, -1)
        curves = {
            "duration_days": duration,
            "rain_return_period_years": np.take(RAIN_RETURN_PERIODS_YEARS, rain),
            "soil_moisture_mm": moisture_mm[point],
            "flood_return_period_years": own_curve.return_period(peaks.ravel()),
            "rain_mm": rain_mm[rain],
        }
        found.append(curves)
    return stacked(found)
