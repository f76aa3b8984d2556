"""The warnings that would have been given, by what was known when calibration ended.

Each day asks: given the next three days' rain, will the river pass its once-a-year
level? All that is fitted comes from `Record.calibration_only`.
"""

from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from warehouse.hydrology.base import (
    DAYS_PER_YEAR,
    Bools,
    Floats,
    NotApplicable,
    day_of_year,
)
from warehouse.hydrology.frequency import maxima
from warehouse.hydrology.frequency.peaks import independent_peaks
from warehouse.hydrology.runoff import linear_store, model
from warehouse.hydrology.warning import decisions, events, synthetic_storms
from warehouse.hydrology.warning.past_record import Forecaster, Record

RAIN_DAYS = 3
# The last day's rain often reaches the gauge a day later.
FLOOD_DAYS = RAIN_DAYS + 1
FEWEST_FLOODS = 5
FEWEST_VALIDATION_DAYS = 365
# Outlooks below this share of the model's own once-a-year flow are not told apart.
QUIET_SHARE = 0.5
# The rivals without a model remember the fallen rain over these spans.
MEMORY_DAYS = (1, 3, 10, 30)

# Flow, rain and snowmelt to the floods that rain caused.
Catalogue = Callable[[Floats, Floats, Floats], list[events.Event]]


class Hindcast(NamedTuple):
    """What was fitted, and then a value a day. `flooded` and `warned` are false unless `scored`."""

    level_mm: float
    fragments: Floats
    rules: dict[str, decisions.Rule]
    scored: Bools
    flooded: Bools
    warned: dict[str, Bools]


def replay(forecaster: Forecaster, catalogue: Catalogue, needed: float) -> Hindcast:
    """Fit each method on the calibration period, and let it warn on the days after."""
    record, forcing, run = forecaster.record, forecaster.forcing, forecaster.run
    flow, rain = forecaster.observed_mm, record.reliable(record.weather.precipitation_mm)
    past_flow, past_rain = record.calibration_only(flow), record.calibration_only(rain)

    level = once_a_year_level(past_flow)
    fitted, past_floods = cases(past_flow, past_rain, level)
    if past_floods.sum() < FEWEST_FLOODS:
        raise NotApplicable("too few floods of the calibration period have rain and flow complete")
    scored, flooded = validation_cases(record, level)

    floods = catalogue(past_flow, past_rain, record.calibration_only(run.snowmelt_mm))
    fragments = _fragments(record, floods, past_rain)
    storms = partial(
        model.storm_peaks, forecaster.parameters, pet_mm=forcing.pet_mm[record.calibration].mean()
    )
    quiet_mm = QUIET_SHARE * _as_rare(level, past_flow, run.flow_mm)

    asked = fitted | scored
    total = _ahead(rain, RAIN_DAYS).sum(axis=1)[asked]
    peak = synthetic_storms.median_peaks(storms, run.states[asked], fragments, total, quiet_mm)
    weather = _without_a_model(record, forcing.precipitation_mm)[asked]
    predictors = {
        "rain_only": np.column_stack([np.sqrt(total)]),
        "soil_moisture": np.column_stack([np.sqrt(total), run.soil_moisture_mm[asked]]),
        "full_state": np.column_stack([np.log(peak)]),
        "fallen_rain": weather,
        "todays_flow": np.column_stack([weather, np.log1p(flow[asked])]),
    }
    rules, warned = {}, {}
    for method, values in predictors.items():
        rules[method] = decisions.fit_rule(values[fitted[asked]], past_floods[fitted])
        warned[method] = scored.copy()
        warned[method][scored] = rules[method].warns(values[scored[asked]])
    warned["warning_level"] = scored & (forecaster.levels(RAIN_DAYS, np.array([level]), needed) > 0)
    return Hindcast(level, fragments, rules, scored, flooded, warned)


def validation_cases(record: Record, level: float) -> tuple[Bools, Bools]:
    """Those of `cases` that follow the calibration period."""
    flow, rain = map(record.reliable, (record.flow_mm, record.weather.precipitation_mm))
    scored, flooded = cases(flow, rain, level)
    scored[: record.calibration.stop] = False
    if (days := scored.sum()) < FEWEST_VALIDATION_DAYS:
        raise NotApplicable(
            f"{days} days after the calibration period can be scored, and a hindcast needs "
            f"{FEWEST_VALIDATION_DAYS}"
        )
    return scored, flooded & scored


def once_a_year_level(flow: Floats) -> float:
    """The flow that as many independent peaks pass as there are years."""
    if (years := round(np.isfinite(flow).sum() / DAYS_PER_YEAR)) < FEWEST_FLOODS:
        raise NotApplicable(
            f"a hindcast needs {FEWEST_FLOODS} years of flow in the calibration period, "
            f"which has {years}"
        )
    for peak in islice(independent_peaks(flow), years, None):
        return float(flow[peak])
    raise NotApplicable("the calibration period has too few independent peaks for a yearly level")


def cases(flow: Floats, rain_mm: Floats, level: float) -> tuple[Bools, Bools]:
    """The days on which the question can be asked and checked, and those that a flood follows."""
    peak = _ahead(flow, FLOOD_DAYS).max(axis=1)
    usable = np.isfinite(flow + peak + _ahead(rain_mm, RAIN_DAYS).sum(axis=1))
    return usable, usable & (peak > level)


def _without_a_model(record: Record, rain_mm: Floats) -> Floats:
    """The highest that fading sums of the fallen and the coming rain will be, and the season."""
    sums = [linear_store.stored(rain_mm, days) for days in MEMORY_DAYS]
    highest = [np.maximum(mm, _ahead(mm, RAIN_DAYS).max(axis=1)) for mm in sums]
    angle = 2 * np.pi * day_of_year(record.dates) / DAYS_PER_YEAR
    return np.column_stack([*np.log1p(highest), np.sin(angle), np.cos(angle)])


def _fragments(record: Record, floods: list[events.Event], rain_mm: Floats) -> Floats:
    """The shapes that the outlook would have had."""
    own = [flood for flood in floods if flood.duration_days == RAIN_DAYS]
    shapes = [rain_mm[flood.start :][:RAIN_DAYS] / flood.rain_mm for flood in own]
    totals = maxima.running_totals(rain_mm, RAIN_DAYS)
    annual = maxima.annual_maxima(record.dates, totals, record.year_start_month)
    ends = record.dates.searchsorted([storm.date for storm in annual])
    kept = [shapes[position] for position in synthetic_storms.thinned(len(shapes))]
    if not len(fragments := synthetic_storms.made_up(kept, rain_mm, ends, RAIN_DAYS)):
        raise NotApplicable("no rain fell in the calibration period")
    return fragments


def _as_rare(level: float, observed: Floats, simulated: Floats) -> float:
    """The simulated flow that is passed on as many days as the level is by the observed one."""
    known = np.isfinite(observed)
    return max(float(np.quantile(simulated[known], np.mean(observed[known] <= level))), 1e-9)


def _ahead(values: Floats, days: int) -> Floats:
    """A row a day, of the values of the days after it."""
    return sliding_window_view(np.pad(values[1:], (0, days), constant_values=np.nan), days)
