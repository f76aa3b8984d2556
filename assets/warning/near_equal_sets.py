"""The parameter sets that fit almost as well as the best, from the tables that describe them."""

import pandas as pd

from warehouse.hydrology.base import NotApplicable, study_years
from warehouse.hydrology.runoff.parameters import NAMES
from warehouse.hydrology.warning.near_equal import NearEqual, run_each
from warehouse.study.settings.sections import CalendarSettings

from ..mechanism.columns import days, floats
from ..runoff.basin_model import BEST, BasinModel, forcing_of


def near_equal_sets(
    best: BasinModel,
    parameter_sets: pd.DataFrame | None,
    annual_maxima: pd.DataFrame,
    flood_fits: pd.DataFrame,
    calendar: CalendarSettings,
) -> list[NearEqual]:
    """Their curves are fitted like the best set's, to the same years."""
    if parameter_sets is None:
        raise NotApplicable(
            "the calibration kept only one parameter set; `floodmark refresh --recalibrate` "
            "keeps several"
        )
    record = best.model_forcing
    sets = floats(parameter_sets.loc[parameter_sets.name != BEST, list(NAMES)])
    used = annual_maxima.year[annual_maxima.is_used & (annual_maxima.series == "simulated")]
    [fit] = flood_fits[flood_fits.is_default & (flood_fits.series == "simulated")].itertuples()
    return run_each(
        sets,
        forcing_of(record, best.elevation_zones),
        study_years(days(record.date), calendar.year_start_month),
        record.is_reliable.to_numpy(bool),
        used.to_numpy(),
        (fit.distribution, fit.method),
    )
