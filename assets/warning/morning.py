"""What is known on the morning of a forecast, from the tables that hold it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
import pandas as pd

from warehouse.hydrology.base import Floats, NotApplicable, months
from warehouse.hydrology.warning.outlook_run import Run
from warehouse.hydrology.warning.outlook_weather import DAYS_BACK, Source, Weather
from warehouse.study.basin import Basin
from warehouse.study.record_days import end_of
from warehouse.study.settings.sections import CalendarSettings
from warehouse.variables import RAIN

from ..mechanism.columns import days, floats, on_dates
from ..mechanism.inputs import Bundle, Query
from ..records.forecast_archive import ForecastArchive
from ..runoff.basin_model import BasinModel, forcing_of
from ..runoff.stored_states import FlowSinceState, ForcingSinceState, best_state
from ..weather import normals
from ..weather.normals import EvaporationNormals, RainNormals, TemperatureNormals
from .corrections import correction_of

DAY = pd.Timedelta(days=1)
_WEATHER = ("precipitation_mm", "temperature_c", "pet_mm")

# What the gauges have caught since the last whole day, by the day or by the hour.
RainSoFar = Annotated[
    pd.DataFrame,
    Query(
        f"""(
        SELECT basin_id, date, max(precipitation_mm) AS precipitation_mm FROM (
            SELECT basin_id, date, sum(value) / count(DISTINCT station_id) AS precipitation_mm
            FROM store.basin_gauges
            JOIN (SELECT basin_id, max(date) AS as_of FROM store.basin_rainfall GROUP BY 1)
                USING (basin_id)
            JOIN (SELECT *, time::DATE AS date FROM store.observations) USING (station_id, variable)
            LEFT JOIN store.unfinished_days USING (station_id, variable, date)
            WHERE variable = '{RAIN}' AND is_used AND date > as_of AND has_begun IS NOT false
            GROUP BY basin_id, date, resolution
        ) GROUP BY ALL
        )""",
        ("basin_id", "date"),
        ("basin_rainfall", "observations", "unfinished_days"),
    ),
]


@dataclass(frozen=True)
class Morning(Bundle):
    """Its arrays have a value for each of `dates`, and flows go on into the recession."""

    basin: Basin
    forecasts: pd.DataFrame
    forecast_archive: ForecastArchive
    rain_so_far: RainSoFar
    model_parameters: pd.DataFrame
    model_forcing: ForcingSinceState
    elevation_zones: pd.DataFrame
    basin_rainfall: pd.DataFrame
    basin_temperature: pd.DataFrame | None
    basin_discharge: FlowSinceState
    flood_fits: pd.DataFrame | None
    stored_states: pd.DataFrame | None
    forecast_corrections: pd.DataFrame
    rain_normals: RainNormals
    temperature_normals: TemperatureNormals
    evaporation_normals: EvaporationNormals
    calendar: CalendarSettings

    @property
    def as_of(self) -> pd.Timestamp:
        return self.model_forcing.date.iloc[-1]

    @property
    def issued(self) -> pd.Timestamp:
        return self.forecasts.issued.iloc[0]

    @cached_property
    def dates(self) -> pd.DatetimeIndex:
        if (last := self.forecasts.date.max()) <= self.as_of:
            raise NotApplicable(
                f"the latest forecast has expired: it ends on {last:%Y-%m-%d}, "
                f"and the record on {self.as_of:%Y-%m-%d}"
            )
        return pd.date_range(self.as_of - DAYS_BACK * DAY, last)

    @cached_property
    def first_ahead(self) -> int:
        """The position of the first day that neither the rain record nor the gauge has seen."""
        return max(self.dates.get_loc(self.as_of), self.run.last_reading) + 1

    @cached_property
    def flows_m3s(self) -> Floats:
        return self.run.flows_m3s(self.weather.rain_mm, self.weather.temperature_c)

    @cached_property
    def run(self) -> Run:
        tables = self.model_parameters, self.model_forcing, self.elevation_zones
        model = BasinModel(self.basin.m3s_per_mm, *tables, best_state(self.stored_states))
        observed = on_dates(self.basin_discharge, "discharge_m3s", self.dates)
        # In a replay the gauge's record may go on, and must not give the answer away.
        is_known = (self.dates <= self.as_of) | (self.dates < self.issued.floor("D"))
        return Run(
            model.values,
            model.states_before(self.dates[:1])[0],
            forcing_of(self._normals, self.elevation_zones),
            self.basin.m3s_per_mm,
            correction_of(self.forecast_corrections),
            np.where(is_known, observed, np.nan),
        )

    @cached_property
    def weather(self) -> Weather:
        dates, rain, whole = self.dates, self.basin_rainfall, np.ones(len(self.dates))
        own, earlier = self.forecasts[~self.forecasts.is_earlier], self._earlier()
        latest = (
            floats(own.pivot(index="member", columns="date", values=name).reindex(columns=dates))
            for name in _WEATHER[:2]
        )
        share = floats(own.groupby("date").day_share.min().reindex(dates, fill_value=0))
        gauges = on_dates(rain, "gauges", dates)
        past_c = on_dates(self.basin_temperature, "temperature_c", rain.date)
        anomalies = past_c - normals.monthly(self.temperature_normals)[months(days(rain.date)) - 1]
        is_open = self.issued < end_of(self.as_of.date(), self.calendar)
        return Weather(
            record=Source(
                on_dates(rain, "precipitation_mm", dates),
                on_dates(self.basin_temperature, "temperature_c", dates),
                whole,
            ),
            latest=Source(next(latest), next(latest), share),
            earlier=Source(
                floats(earlier.precipitation_mm),
                floats(earlier.temperature_c),
                floats(earlier.day_share.fillna(0)),
            ),
            normal=Source(self.run.normal.precipitation_mm, self.run.normal.temperature_c, whole),
            earlier_highest_mm=floats(earlier.highest_mm),
            earlier_lead_days=floats(earlier.lead_days),
            so_far_mm=on_dates(self.rain_so_far, "precipitation_mm", dates),
            is_thin=(gauges > 0) & (gauges < rain.gauges.tail(365).median() / 2),
            may_be_unfinished=(dates == self.as_of) & is_open,
            past_rain_mm=floats(rain.precipitation_mm),
            past_anomalies_c=anomalies[np.isfinite(anomalies)],
        )

    @cached_property
    def _normals(self) -> pd.DataFrame:
        """The model's own weather, and after its end the normals."""
        usual = self.rain_normals, self.temperature_normals, self.evaporation_normals
        return pd.DataFrame(
            {
                name: normals.filled(
                    on_dates(self.model_forcing, name, self.dates), self.dates, own
                )
                for name, own in zip(_WEATHER, usual, strict=True)
            }
        )

    def _earlier(self) -> pd.DataFrame:
        """Each day as the last earlier issue had it. A part day is completed from a whole one."""
        rows = self.forecast_archive[self.forecast_archive.issued < self.issued]
        rows = rows.assign(lead_days=(rows.date - rows.issued.dt.floor("D")).dt.days)
        last, whole = (
            some.drop_duplicates("date", keep="last").set_index("date").reindex(self.dates)
            for some in (rows, rows[rows.day_share == 1])
        )
        completed = whole.assign(
            precipitation_mm=last.precipitation_mm + (1 - last.day_share) * whole.precipitation_mm,
            highest_mm=last.highest_mm + whole.highest_mm,
            temperature_c=last.temperature_c.fillna(whole.temperature_c),
        )
        return last.mask((last.day_share < 1) & whole.day_share.notna(), completed, axis=0)
