"""Running the model: through a record, for many parameter sets, or for what-if storms."""

from dataclasses import dataclass, replace

import numpy as np

from warehouse.hydrology.base import Floats
from warehouse.hydrology.runoff import kernel
from warehouse.hydrology.runoff.parameters import NAMES

# Warm enough for rain in every zone, whatever the parameters.
NO_SNOW_C = 60.0
# Dry days after a storm, enough for the longest delay and cascade to deliver the peak.
RECESSION_DAYS = 15


@dataclass(frozen=True)
class Forcing:
    """Daily weather without gaps, and each zone's share of the basin and offset in temperature."""

    precipitation_mm: Floats
    temperature_c: Floats
    pet_mm: Floats
    zone_offsets_c: Floats
    zone_shares: Floats

    def during(self, days: slice) -> "Forcing":
        return replace(
            self,
            precipitation_mm=self.precipitation_mm[days],
            temperature_c=self.temperature_c[days],
            pet_mm=self.pet_mm[days],
        )


@dataclass(frozen=True)
class Simulation:
    """One value a day. `states` holds the whole state at each day's end, a row a day."""

    water_input_mm: Floats
    snowmelt_mm: Floats
    evaporation_mm: Floats
    flow_mm: Floats
    states: Floats
    snow_mm: Floats

    @property
    def soil_moisture_mm(self) -> Floats:
        return self.states[:, kernel.SOIL]

    @property
    def upper_storage_mm(self) -> Floats:
        return self.states[:, kernel.UPPER]

    @property
    def lower_storage_mm(self) -> Floats:
        return self.states[:, kernel.LOWER]

    @property
    def storage_mm(self) -> Floats:
        return self.states[:, : kernel.LATE].sum(axis=1) + self.snow_mm


def simulate(parameters: Floats, forcing: Forcing, start: Floats | None = None) -> Simulation:
    """Run one parameter set, from a state or else from cold, keeping every flux and state."""
    return simulate_each(parameters[np.newaxis], forcing, start)[0]


def simulate_each(sets: Floats, forcing: Forcing, start: Floats | None = None) -> list[Simulation]:
    """The same for a few sets, given as rows. `start` is one state, or a row for each."""
    zones = len(forcing.zone_shares)
    states = (
        cold_start(sets, zones)
        if start is None
        else np.broadcast_to(start, (len(sets), start.shape[-1]))
    )
    if states.shape[1] != kernel.SNOW + 2 * zones:
        raise ValueError("the state is of a model with other elevation zones")
    history = np.empty((len(forcing.pet_mm), kernel.FLUXES + states.shape[1], len(sets)))
    kernel.run_days(_plain(sets), _plain(states), weather(forcing), history, 0)
    return [_simulation(days, forcing) for days in history.transpose(2, 0, 1)]


def _simulation(history: Floats, forcing: Forcing) -> Simulation:
    states = history[:, kernel.FLUXES :]
    return Simulation(
        water_input_mm=history[:, kernel.WATER_INPUT],
        snowmelt_mm=history[:, kernel.SNOWMELT],
        evaporation_mm=history[:, kernel.EVAPORATION],
        flow_mm=history[:, kernel.FLOW],
        states=states,
        snow_mm=(states[:, kernel.SNOW :] * np.repeat(forcing.zone_shares, 2)).sum(axis=1),
    )


def flows(parameter_sets: Floats, forcing: Forcing) -> Floats:
    """Flow in mm (day, set) for parameter sets given as rows."""
    states = cold_start(parameter_sets, len(forcing.zone_shares))
    history = np.empty((len(forcing.pet_mm), 1, len(parameter_sets)))
    kernel.run_days(_plain(parameter_sets), states, weather(forcing), history, kernel.FLOW)
    return history[:, 0]


def storm_peaks(parameters: Floats, states: Floats, rain_mm: Floats, pet_mm: float) -> Floats:
    """The highest daily flow in mm when each row of `rain_mm` falls on that row of `states`.

    The method is for rain floods: all of it falls as rain, and lying snow takes no part.
    """
    if len(states) != len(rain_mm):  # compiled code checks no bounds
        raise ValueError("each storm needs a state")
    arrays = map(_plain, (parameters[np.newaxis], states, rain_mm))
    return kernel.run_storms(*arrays, float(pet_mm), RECESSION_DAYS)


def cold_start(parameter_sets: Floats, zones: int) -> Floats:
    """Half-full soil and a modest baseflow, both forgotten during the warm-up."""
    value = dict(zip(NAMES, parameter_sets.T, strict=True))
    state = np.zeros((len(parameter_sets), kernel.SNOW + 2 * zones))
    state[:, kernel.SOIL] = value["field_capacity_mm"] / 2
    state[:, kernel.LOWER] = np.minimum(value["percolation_mm"], 1) / 2 / value["baseflow_rate"]
    return state


def weather(forcing: Forcing) -> kernel.Weather:
    """The forcing as the kernel takes it."""
    if len(forcing.zone_shares) > kernel.MAX_ZONES:  # compiled code checks no bounds
        raise ValueError(f"the model takes at most {kernel.MAX_ZONES} elevation zones")
    days = (forcing.precipitation_mm, forcing.temperature_c, forcing.pet_mm)
    if len(set(map(len, days))) > 1:
        raise ValueError("precipitation, temperature and evaporation must cover the same days")
    zones = (forcing.zone_offsets_c, forcing.zone_shares)
    return tuple(_plain(values) for values in (*days, *zones))


def _plain(values: Floats) -> Floats:
    """With one memory layout, which needs one compilation."""
    return np.require(values, np.float64, ("C", "WRITEABLE"))
