"""The mean annual flood from observed rain, by the better of a basin's runoff models."""

import numpy as np
import pandas as pd

from warehouse import variables
from warehouse.hydrology.base import Days, Floats, Ints
from warehouse.hydrology.frequency import maxima
from warehouse.hydrology.index_flood.simulation import continuous, model_choice
from warehouse.hydrology.index_flood.simulation.rain_model import Weather
from warehouse.hydrology.runoff import checklist
from warehouse.hydrology.runoff.model import RECESSION_DAYS
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import boolean, integer, number, text
from warehouse.study.basin import Basin
from warehouse.study.settings.floods import FrequencySettings
from warehouse.study.settings.sections import CalendarSettings

from ..frequency.model_checks import failed_checks
from ..mechanism.asset import per_basin
from ..mechanism.columns import days, floats, typed
from ..storms.event_models import catchment_of
from ..storms.hourly_floods import HourlyRecords, hourly_rain
from ..weather.quality_issues import UnbalancedSpells, within

MEAN_FLOOD = [
    text("series", "peak: from the event model. daily: daily means from the daily model."),
    integer("years", "Years simulated.", 1),
    number("mean_m3s", "The mean of their largest floods.", 0),
    number(
        "sampling_error_m3s",
        "Its standard error from the length of the rain record, without the runoff model's error.",
        0,
    ),
    boolean("is_calibrated", "The runoff model was fitted to the basin's own gauge."),
    boolean("is_trusted", "It was calibrated, and passed its essential checks on other floods."),
    text("note", "Where it came from, and what to bear in mind."),
]


@per_basin(
    "The mean annual flood from observed rain.",
    key=[BASIN_ID],
    columns=MEAN_FLOOD,
)
def observed_rain_floods(
    basin: Basin,
    basin_rainfall: pd.DataFrame,
    unbalanced_spells: UnbalancedSpells,
    annual_maxima: pd.DataFrame | None,
    model_checks: pd.DataFrame | None,
    event_models: pd.DataFrame | None,
    event_model_skill: pd.DataFrame | None,
    hourly_records: HourlyRecords,
    calendar: CalendarSettings,
    frequency: FrequencySettings,
) -> pd.DataFrame:
    """By the better of the basin's runoff models, which then serves for generated rain too."""
    found = []
    if model_checks is not None and annual_maxima is not None:
        used = annual_maxima[(annual_maxima.series == "simulated") & annual_maxima.is_used]
        # A year is left out if its flood came of rain that the river never saw.
        used = used[~within(used.date, unbalanced_spells, RECESSION_DAYS)]
        failed = typed(failed_checks(model_checks), checklist.Check)
        found.append(model_choice.by_daily_model(floats(used.discharge_m3s), failed))
    if event_models is not None and (hourly_records.variable == variables.RAIN).any():
        record = hourly_record(hourly_records)
        runoff = event_runoff(basin, event_models, record, calendar)
        peaks = runoff(continuous.bridged(record)) * basin.m3s_per_mm_an_hour
        known = np.where(np.isnan(record.daily_mm), np.nan, peaks)
        _, largest = complete_years(record.dates, known, calendar, witness=peaks)
        skill = None
        if event_model_skill is not None:
            validation = event_model_skill[event_model_skill.period == "validation"]
            skill = validation.nse.median(), validation.peak_error.abs().median()
        found.append(model_choice.by_event_model(largest, skill))
    best, note = model_choice.best_of(found, frequency.fewest_years)
    row = mean_columns(continuous.mean_flood(best.maxima_m3s), 1) | best._asdict()
    return pd.DataFrame([row | {"note": note}])


def hourly_record(hourly_records: pd.DataFrame) -> Weather:
    rain = hourly_rain(hourly_records)
    dates = days(rain.index[::24])
    return Weather(dates, floats(rain).reshape(-1, 24), np.empty((len(dates), 0)))


def event_runoff(
    basin: Basin, event_models: pd.DataFrame, record: Weather, calendar: CalendarSettings
) -> continuous.EventRunoff:
    catchment = catchment_of(basin, event_models)
    return continuous.EventRunoff.of(catchment, record, calendar.year_start_month)


def complete_years(
    dates: Days, values: Floats, calendar: CalendarSettings, witness: Floats | None = None
) -> tuple[Ints, Floats]:
    """The years, and the largest value of each."""
    found = maxima.annual_maxima(dates, values, calendar.year_start_month, witness)
    used = [year for year in found if year.reason is None]
    return np.array([m.year for m in used], dtype=np.int64), np.array([m.value for m in used])


def mean_columns(flood: continuous.MeanFlood, to_m3s: float) -> dict[str, float]:
    return {
        "years": flood.years,
        "mean_m3s": flood.mean * to_m3s,
        "sampling_error_m3s": flood.sampling_error * to_m3s,
    }
