"""From the frames that assets receive to the arrays and objects that the science takes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from warehouse.hydrology.base import RAIN_DURATIONS_DAYS, Days, Floats, NotApplicable
from warehouse.hydrology.frequency.gev import Gev
from warehouse.hydrology.runoff import model
from warehouse.hydrology.runoff.parameters import NAMES


def days(column: pd.Series | pd.Index) -> Days:
    return column.to_numpy().astype("datetime64[D]")


def floats(column: pd.Series | pd.DataFrame) -> Floats:
    return column.to_numpy(np.float64, na_value=np.nan)


def on_dates(frame: pd.DataFrame | None, column: str, dates: pd.Series) -> Floats:
    """A daily table's column for these dates; NaN where it has none."""
    if frame is None:
        return np.full(len(dates), np.nan)
    return floats(frame.set_index("date")[column].reindex(dates))


def by_duration(frame: pd.DataFrame) -> list[tuple[int | None, pd.DataFrame]]:
    """The rows of each duration, and then under None, all of them."""
    return [*((d, frame[frame.duration_days == d]) for d in RAIN_DURATIONS_DAYS), (None, frame)]


def rain_curves(rainfall_fits: pd.DataFrame) -> list[Gev]:
    """The default curves for 1, 2, ... days."""
    fits = rainfall_fits[rainfall_fits.is_default]
    return [Gev(fit.location, fit.scale, fit.shape) for fit in fits.itertuples(index=False)]


def flood_curve(flood_fits: pd.DataFrame, series: str) -> Gev:
    """The default curve of a series. Raises NotApplicable with the reason if it has none."""
    for fit in flood_fits[flood_fits.is_default & (flood_fits.series == series)].itertuples():
        if pd.notna(fit.reason):
            raise NotApplicable(f"no curve of {series} floods: {fit.reason}")
        return Gev(fit.location, fit.scale, fit.shape)
    raise NotApplicable(f"there are no annual maxima of {series} flow")


def paired_peaks(annual_maxima: pd.DataFrame | None) -> tuple[Floats, Floats]:
    """Observed and simulated daily floods of the years that have both."""
    if annual_maxima is None:
        return np.empty(0), np.empty(0)
    used = annual_maxima[annual_maxima.is_used & (annual_maxima.discharge_m3s > 0)]
    daily = used[used.series == "daily"].merge(used[used.series == "simulated"], on="year")
    return floats(daily.discharge_m3s_x), floats(daily.discharge_m3s_y)


def forcing(model_forcing: pd.DataFrame, elevation_zones: pd.DataFrame) -> model.Forcing:
    return model.Forcing(
        precipitation_mm=floats(model_forcing.precipitation_mm),
        temperature_c=floats(model_forcing.temperature_c.fillna(model.NO_SNOW_C)),
        pet_mm=floats(model_forcing.pet_mm),
        zone_offsets_c=floats(elevation_zones.temperature_offset_c),
        zone_shares=floats(elevation_zones.area_share),
    )


def parameters(model_parameters: pd.DataFrame) -> pd.DataFrame:
    """Indexed by name, in the model's order."""
    return model_parameters.set_index("parameter").loc[list(NAMES)]


@dataclass(frozen=True)
class BasinModel:
    """A calibrated model. Running it again takes milliseconds, so whole states are not stored."""

    m3s_per_mm: float
    model_parameters: pd.DataFrame
    model_forcing: pd.DataFrame
    elevation_zones: pd.DataFrame

    @cached_property
    def values(self) -> Floats:
        return floats(parameters(self.model_parameters).value)

    @cached_property
    def simulation(self) -> model.Simulation:
        return model.simulate(self.values, forcing(self.model_forcing, self.elevation_zones))

    def states_before(self, dates: pd.Series) -> Floats:
        return self.simulation.states[self.model_forcing.date.searchsorted(dates) - 1]

    def storm_peaks_m3s(self, states: Floats, rain_mm: Floats) -> Floats:
        pet_mm = self.model_forcing.pet_mm.mean()
        return model.storm_peaks(self.values, states, rain_mm, pet_mm) * self.m3s_per_mm
