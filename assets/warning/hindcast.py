"""How often warnings would have been right, and how well flow would have been forecast."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from warehouse.hydrology.base import Bools, NotApplicable
from warehouse.hydrology.runoff.model import NO_SNOW_C, Forcing
from warehouse.hydrology.warning import decisions, hindcast, lead_skill
from warehouse.hydrology.warning.past_record import Forecaster, Record
from warehouse.hydrology.weather.evaporation import DAYS_IN_MONTH
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import date, integer, number, text
from warehouse.study.basin import Basin
from warehouse.study.settings.floods import FrequencySettings
from warehouse.study.settings.sections import CalendarSettings, EventSettings, WeatherSettings
from warehouse.study.settings.warning import WarningSettings

from ..mechanism.asset import per_basin
from ..mechanism.columns import days, floats, on_dates
from ..mechanism.inputs import Bundle
from ..records.forecast_archive import ForecastArchive
from ..runoff.basin_model import parameters_of
from .flood_events import catalogue
from .levels import COLOURS, levels_m3s

_COUNTS = ("hits", "misses", "false_alarms")
_SCORES = [
    integer("hits", "Days with a warning that a flood followed.", 0),
    integer("misses", "Days without a warning that a flood followed.", 0),
    integer("false_alarms", "Days with a warning that no flood followed.", 0),
    number("csi", "Critical success index: hits / (hits + misses + false_alarms).", 0, 1).or_null(
        "with neither a flood nor a warning"
    ),
    number(
        "onset_csi", "The same without the easy days, when the river is in flood already.", 0, 1
    ).or_null("likewise"),
    number("hit_rate", "hits / (hits + misses).", 0, 1).or_null("without a flood"),
    number("false_alarm_ratio", "false_alarms / (hits + false_alarms).", 0, 1).or_null(
        "without a warning"
    ),
    integer("floods", "Runs of days that a flood followed. Few floods mean rough scores.", 0),
    integer("floods_warned", "Those with a warning on at least one of their days.", 0),
]
_PERIOD = [
    date("first_date", "First day scored."),
    date("last_date", "Last day scored."),
    integer("days", "Days scored: those before a gap are not.", 1),
]


@dataclass(frozen=True)
class Past(Bundle):
    """The measurements, since events, curves and normals draw on the whole record."""

    basin: Basin
    calibrations: pd.DataFrame
    model_parameters: pd.DataFrame
    model_forcing: pd.DataFrame
    elevation_zones: pd.DataFrame
    basin_rainfall: pd.DataFrame
    basin_temperature: pd.DataFrame | None
    basin_evaporation: pd.DataFrame
    basin_discharge: pd.DataFrame
    weather: WeatherSettings
    calendar: CalendarSettings
    frequency: FrequencySettings

    def forecaster(self) -> Forecaster:
        dates, [period] = self.model_forcing.date, self.calibrations.itertuples()
        monthly_mm = self.weather.monthly_pet_mm
        record = Record(
            dates=days(dates),
            weather=measured(
                self.basin_rainfall,
                self.basin_temperature,
                self.basin_evaporation,
                self.elevation_zones,
            ),
            flow_mm=on_dates(self.basin_discharge, "discharge_m3s", dates) / self.basin.m3s_per_mm,
            is_reliable=self.model_forcing.is_reliable.to_numpy(bool),
            calibration=slice(
                dates.searchsorted(period.first_date), dates.searchsorted(period.last_date, "right")
            ),
            year_start_month=self.calendar.year_start_month,
            monthly_pet_mm=np.array(monthly_mm) / DAYS_IN_MONTH if monthly_mm else None,
            fit=self.frequency.plain_fit,
            fewest_years=self.frequency.fewest_years,
        )
        return Forecaster(record, floats(parameters_of(self.model_parameters).value))


@per_basin(
    "How often a warning that the river will pass its once-a-year level within four days was "
    "right in the validation period, given the next three days' true rain.",
    key=[
        BASIN_ID,
        text(
            "method",
            "warning_level: the rule that issues warnings. fallen_rain, todays_flow: its rivals "
            "without a model. rain_only, soil_moisture, full_state: from the rain's total alone.",
        ),
    ],
    columns=[
        *_SCORES,
        number(
            "threshold_m3s", "The daily flow that was passed once a year during calibration.", 0
        ),
        *_PERIOD,
    ],
)
def warning_skill(past: Past, events: EventSettings, settings: WarningSettings) -> pd.DataFrame:
    basin, forecaster = past.basin, past.forecaster()
    threshold_mm = basin.event_threshold_m3s and basin.event_threshold_m3s / basin.m3s_per_mm
    floods = partial(catalogue, events, threshold_mm, past.model_forcing.date)
    found = hindcast.replay(forecaster, floods, settings.probability)
    below = forecaster.record.flow_mm <= found.level_mm
    return pd.DataFrame(
        _scores(past, found.scored, warned, found.flooded, below) | {"method": method}
        for method, warned in found.warned.items()
    ).assign(threshold_m3s=found.level_mm * basin.m3s_per_mm)


@per_basin(
    "How often warning_level would have foretold each colour within four days in the validation "
    "period, given the next three days' true weather. A higher colour counts for a lower one.",
    key=[BASIN_ID, text("level", "yellow, orange or red.")],
    columns=[
        *_SCORES,
        *(
            integer(
                f"onset_{name}",
                f"The {name.replace('_', ' ')} while the river was still below the level.",
                0,
            )
            for name in _COUNTS
        ),
        number("threshold_m3s", "As in warning_levels.", 0),
        *_PERIOD,
    ],
)
def warning_level_skill(
    past: Past, warning_levels: pd.DataFrame, settings: WarningSettings
) -> pd.DataFrame:
    forecaster, thresholds_m3s = past.forecaster(), levels_m3s(warning_levels)
    levels_mm = thresholds_m3s / past.basin.m3s_per_mm
    given, rows = forecaster.levels(hindcast.RAIN_DAYS, levels_mm, settings.probability), []
    for place, level_mm in enumerate(levels_mm):
        scored, flooded = hindcast.validation_cases(forecaster.record, level_mm)
        below = forecaster.record.flow_mm <= level_mm
        rows.append(_scores(past, scored, scored & (given > place), flooded, below))
    return pd.DataFrame(rows).assign(level=COLOURS, threshold_m3s=thresholds_m3s)


@per_basin(
    "How well daily flow is forecast at each lead in the validation period. The correction "
    "is fitted to the calibration period.",
    key=[
        BASIN_ID,
        text(
            "weather",
            "observed: the true weather. forecast: each day's first issue in forecast_archive.",
        ),
        integer("lead_days", "Days since the last observed flow.", 1),
        text(
            "method", "persistence: that last flow. model. corrected: as in forecast_hydrographs."
        ),
    ],
    columns=[
        integer("days", "Days scored, the same for all three methods.", 1),
        number("nse", "Nash-Sutcliffe efficiency; 1 is perfect.", high=1),
        number("kge", "Kling-Gupta efficiency; 1 is perfect.", high=1, optional=True),
        number(
            "coverage", "Share of the flows within the 90% limits of a single forecast.", 0, 1
        ).or_null("unless corrected"),
    ],
)
def forecast_skill(past: Past, forecast_archive: ForecastArchive) -> pd.DataFrame:
    """An ensemble is run as its mean."""
    forecaster, first = past.forecaster(), past.model_forcing.date[0]
    ahead = forecast_archive[
        (forecast_archive.day_share == 1)
        & (forecast_archive.date >= forecast_archive.issued.dt.floor("D"))
    ]
    issues: dict[int, lead_skill.Issue] = {}
    for _, rows in ahead.groupby("issued"):
        day = (days(rows.date) - days(rows.date)[0]).astype(int)
        origin, unbroken = (rows.date.iloc[0] - first).days - 1, day == np.arange(len(day))
        weather = floats(rows.precipitation_mm)[unbroken], floats(rows.temperature_c)[unbroken]
        issues.setdefault(origin, lead_skill.Issue(origin, *weather))
    scores = {
        "observed": lead_skill.with_observed_weather(forecaster),
        "forecast": lead_skill.with_forecasts(forecaster, issues.values()),
    }
    if not (
        found := [s._asdict() | {"weather": name} for name, some in scores.items() for s in some]
    ):
        raise NotApplicable("too few days after the calibration period have a flow")
    return pd.DataFrame(found)


def _scores(
    past: Past, scored: Bools, warned: Bools, flooded: Bools, below: Bools
) -> dict[str, Any]:
    dates, onsets = past.model_forcing.date[scored], decisions.skill(warned[below], flooded[below])
    return (
        decisions.skill(warned, flooded)._asdict()
        | {f"onset_{name}": getattr(onsets, name) for name in ("csi", *_COUNTS)}
        | {"first_date": dates.iloc[0], "last_date": dates.iloc[-1], "days": len(dates)}
    )


def measured(
    basin_rainfall: pd.DataFrame,
    basin_temperature: pd.DataFrame | None,
    basin_evaporation: pd.DataFrame,
    elevation_zones: pd.DataFrame,
) -> Forcing:
    """The weather, with NaN wherever the model's own run rests on normals."""
    temperature = on_dates(basin_temperature, "temperature_c", basin_rainfall.date)
    return Forcing(
        precipitation_mm=floats(basin_rainfall.precipitation_mm),
        temperature_c=np.where(np.isnan(temperature).all(), NO_SNOW_C, temperature),
        pet_mm=floats(basin_evaporation.pet_mm.mask(basin_evaporation.source == "monthly_means")),
        zone_offsets_c=floats(elevation_zones.temperature_offset_c),
        zone_shares=floats(elevation_zones.area_share),
    )
