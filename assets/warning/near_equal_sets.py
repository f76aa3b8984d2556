"""The parameter sets that fit almost as well as the best, from the tables that describe them."""

import json

import pandas as pd

from warehouse.hydrology.base import NotApplicable, study_years
from warehouse.hydrology.frequency.distributions import Curve
from warehouse.hydrology.runoff.parameters import NAMES
from warehouse.hydrology.warning.near_equal import NearEqual, run_each
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import number, text
from warehouse.study.settings.sections import CalendarSettings

from ..frequency.fits import flood_curve
from ..mechanism.asset import per_basin
from ..mechanism.columns import days, floats
from ..runoff.basin_model import BEST, forcing_of


def near_equal_sets(
    model_forcing: pd.DataFrame,
    elevation_zones: pd.DataFrame,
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
    sets = floats(parameter_sets.loc[parameter_sets.name != BEST, list(NAMES)])
    used = annual_maxima.year[annual_maxima.is_used & (annual_maxima.series == "simulated")]
    [fit] = flood_fits[flood_fits.is_default & (flood_fits.series == "simulated")].itertuples()
    return run_each(
        sets,
        forcing_of(model_forcing, elevation_zones),
        study_years(days(model_forcing.date), calendar.year_start_month),
        model_forcing.is_reliable.to_numpy(bool),
        used.to_numpy(),
        (fit.distribution, fit.method),
    )


@per_basin(
    "The curve of the annual floods of each near-equal parameter set.",
    key=[BASIN_ID, text("name", "As in parameter_sets.")],
    columns=[
        text("distribution", "As in flood_fits."),
        text("parameters", "For flows in mm, as JSON."),
        number("zero_share", "As in flood_fits.", 0, 1),
    ],
    is_shown=False,
)
def near_equal_curves(
    model_forcing: pd.DataFrame,
    elevation_zones: pd.DataFrame,
    parameter_sets: pd.DataFrame,
    annual_maxima: pd.DataFrame,
    flood_fits: pd.DataFrame,
    calendar: CalendarSettings,
) -> pd.DataFrame:
    flood_curve(flood_fits, "simulated")  # without the best set's, none is of use
    record = model_forcing, elevation_zones
    others = near_equal_sets(*record, parameter_sets, annual_maxima, flood_fits, calendar)
    return pd.DataFrame(
        {
            "name": parameter_sets.name[parameter_sets.name != BEST],
            "distribution": [other.curve_mm.distribution for other in others],
            "parameters": [json.dumps([*map(float, o.curve_mm.parameters)]) for o in others],
            "zero_share": [other.curve_mm.zero_share for other in others],
        }
    )


def curves_by_name(near_equal_curves: pd.DataFrame | None) -> dict[str, Curve]:
    rows = () if near_equal_curves is None else near_equal_curves.itertuples()
    return {
        r.name: Curve(r.distribution, tuple(json.loads(r.parameters)), r.zero_share) for r in rows
    }
