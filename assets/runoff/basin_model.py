"""The calibrated model, from the tables that describe it."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from warehouse.hydrology.base import Floats
from warehouse.hydrology.runoff import model
from warehouse.hydrology.runoff.parameters import NAMES

from ..mechanism.columns import floats

BEST = "best"


def forcing_of(model_forcing: pd.DataFrame, elevation_zones: pd.DataFrame) -> model.Forcing:
    return model.Forcing(
        precipitation_mm=floats(model_forcing.precipitation_mm),
        temperature_c=floats(model_forcing.temperature_c.fillna(model.NO_SNOW_C)),
        pet_mm=floats(model_forcing.pet_mm),
        zone_offsets_c=floats(elevation_zones.temperature_offset_c),
        zone_shares=floats(elevation_zones.area_share),
    )


def parameters_of(model_parameters: pd.DataFrame) -> pd.DataFrame:
    """Indexed by name, in the model's order. An added parameter that is not in use is 0."""
    return model_parameters.set_index("parameter").reindex(NAMES).fillna({"value": 0.0})


@dataclass(frozen=True)
class BasinModel:
    """A calibrated model, run from cold or from the state on the eve of its weather."""

    m3s_per_mm: float
    model_parameters: pd.DataFrame
    model_forcing: pd.DataFrame
    elevation_zones: pd.DataFrame
    start: Floats | None = None

    @cached_property
    def values(self) -> Floats:
        return floats(parameters_of(self.model_parameters).value)

    @cached_property
    def simulation(self) -> model.Simulation:
        forcing = forcing_of(self.model_forcing, self.elevation_zones)
        return model.simulate(self.values, forcing, self.start)

    def states_before(self, dates: pd.Series) -> Floats:
        return self.simulation.states[self.model_forcing.date.searchsorted(dates) - 1]

    def storm_peaks_m3s(self, states: Floats, rain_mm: Floats) -> Floats:
        pet_mm = self.model_forcing.pet_mm.mean()
        return model.storm_peaks(self.values, states, rain_mm, pet_mm) * self.m3s_per_mm
