"""What any depth of rain would make of today's state."""

from contextlib import suppress

import numpy as np
import pandas as pd

from quality.invariants import at_most, rises
from warehouse.hydrology.base import RAIN_DURATIONS_DAYS, Floats, NotApplicable
from warehouse.hydrology.frequency.distributions import (
    QUANTILE_PERIODS_YEARS,
    Curve,
)
from warehouse.hydrology.runoff import model
from warehouse.hydrology.runoff.kernel import SOIL
from warehouse.hydrology.warning import critical, forecast, synthetic_storms
from warehouse.hydrology.warning.near_equal import NearEqual
from warehouse.store.columns import BASIN_ID, DURATION_DAYS
from warehouse.store.declare import integer, number
from warehouse.study.basin import Basin
from warehouse.study.settings.warning import WarningSettings

from ..frequency.fits import flood_curve, rain_curves
from ..frequency.maxima import paired_peaks
from ..mechanism.asset import per_basin
from ..mechanism.columns import floats
from ..mechanism.pace import DAILY
from ..runoff.basin_model import BEST, forcing_of
from ..runoff.stored_states import ForcingSinceState, unpacked
from .columns import FLOOD_YEARS, NO_GAUGE, RAIN_MM, RAIN_YEARS, UNTRIED, capped_years
from .near_equal_sets import curves_by_name
from .outlook_shapes import shapes_of
from .stacking import stacked

_RARITIES = [f"{name}_return_period_years" for name in ("lower", "flood", "upper")]

_ONE_SET = "if a set has no flood curve, or an earlier calibration awaits --recalibrate"


@per_basin(
    "What each depth of rain would do to today's state. flood_outlook interpolates in it.",
    key=[BASIN_ID, DURATION_DAYS, RAIN_MM],
    columns=[
        RAIN_YEARS,
        number("model_peak_m3s", "The model's daily peak: the median over the fragments.", 0),
        number("daily_peak_m3s", "That peak on the gauge's scale.", 0).or_null(NO_GAUGE),
        number(
            "lower_m3s",
            "Lower 90% limit, given the rain's total: from its shape and the model's past errors.",
            0,
        ).or_null(f"{NO_GAUGE}, or {UNTRIED}"),
        number("upper_m3s", "The upper limit.", 0).or_null("likewise"),
        FLOOD_YEARS,
        capped_years("lower_return_period_years", "Rarity of the lower limit.").or_null(UNTRIED),
        capped_years("upper_return_period_years", "Rarity of the upper limit.").or_null(UNTRIED),
        capped_years(
            "curve_return_period_years", "From warning_curves, by soil moisture alone."
        ).or_null("outside the curves"),
        integer("fragments", "Shapes of rain that were run.", 1),
        number("sets_lower_m3s", "The lowest daily_peak_m3s among parameter_sets.", 0).or_null(
            f"{NO_GAUGE}, or {_ONE_SET}"
        ),
        number("sets_upper_m3s", "The highest.", 0).or_null("likewise"),
        capped_years(
            "sets_lower_return_period_years", "The lowest flood_return_period_years among them."
        ).or_null(_ONE_SET),
        capped_years("sets_upper_return_period_years", "The highest.").or_null("likewise"),
    ],
    invariants=[
        rises("daily_peak_m3s", "rain_mm", "duration_days"),
        rises("flood_return_period_years", "rain_mm", "duration_days"),
        rises("sets_lower_m3s", "rain_mm", "duration_days"),
        rises("sets_upper_m3s", "rain_mm", "duration_days"),
        at_most("sets_lower_m3s", "daily_peak_m3s"),
        at_most("daily_peak_m3s", "sets_upper_m3s"),
    ],
    pace=DAILY,
)
def outlook_grid(
    basin: Basin,
    model_parameters: pd.DataFrame,
    model_forcing: ForcingSinceState,
    elevation_zones: pd.DataFrame,
    rainfall_fits: pd.DataFrame,
    annual_maxima: pd.DataFrame,
    flood_fits: pd.DataFrame,
    warning_curves: pd.DataFrame | None,
    near_equal_curves: pd.DataFrame | None,
    stored_states: pd.DataFrame,
    outlook_shapes: pd.DataFrame,
) -> pd.DataFrame:
    """Today's whole state is run through the basin's fragments, for 1 to 5 days of rain."""
    weather, pet_mm = forcing_of(model_forcing, elevation_zones), stored_states.pet_mm[0]
    sets, starts = unpacked(stored_states.parameters), unpacked(stored_states.state)
    runs = model.simulate_each(sets, weather, starts)
    today = {
        n: (v, run.states[-1:]) for n, v, run in zip(stored_states.name, sets, runs, strict=True)
    }
    values, [state] = today[BEST]
    others = [
        NearEqual(*today[name], pet_mm, curve)
        for name, curve in curves_by_name(near_equal_curves).items()
    ]

    def storm_peaks_m3s(states: Floats, rain_mm: Floats) -> Floats:
        return model.storm_peaks(values, states, rain_mm, pet_mm) * basin.m3s_per_mm

    curves, own_curve = rain_curves(rainfall_fits), flood_curve(flood_fits, "simulated")
    quantiles = synthetic_storms.rain_depths(curves, QUANTILE_PERIODS_YEARS)
    past_peaks = paired_peaks(annual_maxima, "simulated")
    gauge = None
    with suppress(NotApplicable):
        gauge = flood_curve(flood_fits, "daily")
    found, paper_points = [], _paper_points(warning_curves)
    for duration in RAIN_DURATIONS_DAYS:
        shapes = shapes_of(outlook_shapes, duration)
        rain_mm = synthetic_storms.depth_grid(quantiles[duration - 1])
        peaks = synthetic_storms.outlook(storm_peaks_m3s, state, shapes, rain_mm)
        peaks = synthetic_storms.with_model_error(peaks, *past_peaks)
        rain_years = synthetic_storms.rain_return_period(curves, duration, rain_mm)
        paper_curves = _paper_curves(paper_points, duration)
        years, flows = synthetic_storms.rated(peaks, own_curve, gauge)
        grid = {
            "duration_days": duration,
            "rain_mm": rain_mm,
            "rain_return_period_years": rain_years,
            "fragments": len(shapes),
            "model_peak_m3s": peaks[1],
            "curve_return_period_years": critical.read_curves(
                paper_curves, state[SOIL], rain_years
            ),
        }
        grid |= zip(_RARITIES, years, strict=True)
        grid |= zip(("lower_m3s", "daily_peak_m3s", "upper_m3s"), flows, strict=True)
        if others:
            answers = [_answer(other, shapes, rain_mm, gauge) for other in others]
            grid |= _spread(*np.stack([(years[1], flows[1]), *answers], axis=1))
        found.append(grid)
    return stacked(found)


@per_basin(
    "The least rain that would cause a flood of each rarity from today's state, by flood_outlook.",
    key=[BASIN_ID],
    columns=[
        integer("rain_duration_days", "Length of the rain that would cause these floods.", 1, 5),
        *(
            number(
                f"rain_for_{years}yr_flood_mm",
                f"Rain within rain_duration_days that would cause the {years}-year flood; 0 if "
                "that is on its way already.",
                0,
            ).or_null("beyond outlook_grid")
            for years in (2, 10, 100)
        ),
    ],
    invariants=[
        at_most("rain_for_2yr_flood_mm", "rain_for_10yr_flood_mm"),
        at_most("rain_for_10yr_flood_mm", "rain_for_100yr_flood_mm"),
    ],
    pace=DAILY,
)
def critical_rain(outlook_grid: pd.DataFrame, settings: WarningSettings) -> pd.DataFrame:
    grid = outlook_grid[outlook_grid.duration_days == settings.rain_duration_days]
    curve = floats(grid.rain_mm), floats(grid.flood_return_period_years)
    depths = {f"rain_for_{n}yr_flood_mm": forecast.rain_for(n, *curve) for n in (2, 10, 100)}
    return pd.DataFrame([depths]).assign(rain_duration_days=settings.rain_duration_days)


def _answer(
    other: NearEqual, shapes: Floats, rain_mm: Floats, gauge: Curve | None
) -> tuple[Floats, Floats]:
    _, median, _ = synthetic_storms.outlook(other.storm_peaks_mm, other.states[-1], shapes, rain_mm)
    return synthetic_storms.rated(median, other.curve_mm, gauge)


def _spread(years: Floats, flows: Floats) -> dict[str, Floats]:
    """Given a row for each parameter set."""
    return {
        "sets_lower_m3s": flows.min(axis=0),
        "sets_upper_m3s": flows.max(axis=0),
        "sets_lower_return_period_years": years.min(axis=0),
        "sets_upper_return_period_years": years.max(axis=0),
    }


def _paper_points(warning_curves: pd.DataFrame | None) -> Floats:
    names = ["duration_days", "rain_return_period_years", "soil_moisture_mm", FLOOD_YEARS.name]
    return np.empty((0, len(names))) if warning_curves is None else floats(warning_curves[names])


def _paper_curves(points: Floats, duration: int) -> dict[float, Floats]:
    """The duration's own curves, else those of all durations together."""
    own = points[points[:, 0] == duration]
    rows = own if len(own) else points[np.isnan(points[:, 0])]
    return {years: rows[rows[:, 1] == years, 2:] for years in np.unique(rows[:, 1])}
