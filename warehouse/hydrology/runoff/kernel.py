"""The model's day, compiled, for many parameter sets or scenarios side by side.

Each run is a lane of one flat work array. Rows sit at constant offsets, so the compiler can
prove that lanes do not overlap and turns every loop over lanes into vector instructions.
`tests/hydrology/plain_model.py` states the same equations one number at a time.
"""

import math

import numpy as np
from numba import njit

from warehouse.hydrology.base import Floats
from warehouse.hydrology.runoff.parameters import NAMES

LANES = 32
MAX_ZONES = 20
SLEET_RANGE_C = 2.0

# A state: these stores, then the ice and the liquid water of each zone's snow, all in mm.
SOIL, UPPER, LOWER, DUE_TOMORROW, DUE_LATER, CHANNEL_1, CHANNEL_2, SNOW = range(8)
# A day's fluxes, in mm.
WATER_INPUT, SNOWMELT, EVAPORATION, FLOW = range(4)
FLUXES = 4

# Offsets into the work array: parameters, scratch, fluxes, state.
(
    _RAIN_FACTOR, _EVAPORATION_FACTOR, _SNOW_THRESHOLD, _DEGREE_DAY, _SNOWFALL_FACTOR, _REFREEZING,
    _SNOW_HOLDING, _FIELD_CAPACITY, _EVAPORATION_LIMIT, _RECHARGE_EXPONENT, _SURFACE_THRESHOLD,
    _SURFACE_RATE, _SUBSURFACE_RATE, _PERCOLATION, _BASEFLOW_RATE, _CASCADE_DAYS, _CASCADE_SPEEDUP,
    _DELAY, _PRECIPITATION, _TO_SOIL, _RECHARGE,
    _WATER_INPUT, _SNOWMELT, _EVAPORATION, _FLOW,
    _SOIL, _UPPER, _LOWER, _DUE_TOMORROW, _DUE_LATER, _CHANNEL_1, _CHANNEL_2, _SNOW,
) = range(0, (len(NAMES) + 3 + FLUXES + SNOW + 1) * LANES, LANES)  # fmt: skip

_LN2 = math.log(2)
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
_inlined = njit(inline="always", error_model="numpy")


@_inlined
def power(base: float, exponent: float) -> float:
    """base ** exponent for 0 <= base <= 1, to 1e-10. The library's `pow` does not vectorise."""
    bits = np.float64(max(base, 1e-300)).view(np.int64)
    octave = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (octave << 52)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    t = s * s
    atanh = s * (1 + t * (1 / 3 + t * (1 / 5 + t * (1 / 7 + t * (1 / 9 + t * (1 / 11 + t / 13))))))
    log2 = max(exponent * (np.int32(octave) + atanh * (2 / _LN2)), -1000.0)
    whole = np.floor(log2 + 0.5)
    r = (log2 - whole) * _LN2
    tail = 1 / 120 + r * (1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r * (1 / 362880))))
    exp = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * tail))))
    return exp * np.int64((np.int64(np.int32(whole)) + 1023) << 52).view(np.float64)


@_inlined
def _snow(w: Floats, pack: Floats, temperature_c: float, share: float) -> None:
    for i in range(LANES):
        warmth = temperature_c - w[_SNOW_THRESHOLD + i]
        precipitation = w[_PRECIPITATION + i] * w[_RAIN_FACTOR + i]
        rain = precipitation * min(max(0.5 + warmth / SLEET_RANGE_C, 0.0), 1.0)
        snowfall = (precipitation - rain) * w[_SNOWFALL_FACTOR + i]
        ice, liquid = pack[i] + snowfall, pack[LANES + i]
        melt = min(w[_DEGREE_DAY + i] * max(warmth, 0.0), ice)
        frozen = min(w[_REFREEZING + i] * w[_DEGREE_DAY + i] * max(-warmth, 0.0), liquid)
        ice += frozen - melt
        liquid += rain + melt - frozen
        released = max(liquid - w[_SNOW_HOLDING + i] * ice, 0.0)
        pack[i], pack[LANES + i] = ice, liquid - released
        w[_WATER_INPUT + i] += share * (rain + snowfall)
        w[_SNOWMELT + i] += share * max(released - rain, 0.0)
        w[_TO_SOIL + i] += share * released


@_inlined
def _soil(w: Floats, pet_mm: float) -> None:
    for i in range(LANES):
        capacity, water = w[_FIELD_CAPACITY + i], w[_TO_SOIL + i]
        recharge = water * min(power(w[_SOIL + i] / capacity, w[_RECHARGE_EXPONENT + i]), 1.0)
        wetted = w[_SOIL + i] + water - recharge
        soil = min(wetted, capacity)
        supply = min(soil / (capacity * w[_EVAPORATION_LIMIT + i]), 1.0)
        evaporation = min(pet_mm * w[_EVAPORATION_FACTOR + i] * supply, soil)
        w[_SOIL + i] = soil - evaporation
        w[_EVAPORATION + i] = evaporation
        w[_RECHARGE + i] = recharge + (wetted - soil)


@_inlined
def _runoff(w: Floats) -> None:
    for i in range(LANES):
        upper = w[_UPPER + i] + w[_RECHARGE + i]
        percolation = min(w[_PERCOLATION + i], upper)
        upper -= percolation
        surface = w[_SURFACE_RATE + i] * max(upper - w[_SURFACE_THRESHOLD + i], 0.0)
        subsurface = w[_SUBSURFACE_RATE + i] * (upper - surface)
        lower = w[_LOWER + i] + percolation
        baseflow = w[_BASEFLOW_RATE + i] * lower
        w[_UPPER + i] = upper - surface - subsurface
        w[_LOWER + i] = lower - baseflow
        runoff = surface + subsurface + baseflow

        today, later = max(1 - w[_DELAY + i], 0.0), max(w[_DELAY + i] - 1, 0.0)
        inflow = w[_DUE_TOMORROW + i] + today * runoff
        w[_DUE_TOMORROW + i] = w[_DUE_LATER + i] + (1 - today - later) * runoff
        w[_DUE_LATER + i] = later * runoff

        speed = 1 + w[_CASCADE_SPEEDUP + i] * inflow
        rate = speed / (speed + w[_CASCADE_DAYS + i])
        first = w[_CHANNEL_1 + i] + inflow
        second = w[_CHANNEL_2 + i] + rate * first
        w[_CHANNEL_1 + i] = first - rate * first
        w[_CHANNEL_2 + i] = second - rate * second
        w[_FLOW + i] = rate * second


@njit(cache=True, nogil=True, error_model="numpy")
def run_lanes(
    parameters: Floats,
    state: Floats,
    precipitation_mm: Floats,
    temperature_c: Floats,
    pet_mm: Floats,
    zone_offsets_c: Floats,
    zone_shares: Floats,
    flow_mm: Floats,
    history: Floats,
) -> None:
    """Fill `flow_mm` (day, run) and, if it has rows, `history` with the first run's days.

    `parameters` and `state` have a column a run, and there are a multiple of LANES of them.
    `precipitation_mm` has a column a run, or one for all. A row of `history` holds the day's
    fluxes and then its closing state.
    """
    w = np.zeros(_SNOW + 2 * MAX_ZONES * LANES)
    for first in range(0, parameters.shape[1], LANES):
        for i in range(LANES):
            for row in range(len(parameters)):
                w[row * LANES + i] = parameters[row, first + i]
            for row in range(len(state)):
                w[_SOIL + row * LANES + i] = state[row, first + i]
        for day in range(len(pet_mm)):
            shared = precipitation_mm[day, 0]
            for i in range(LANES):
                w[_PRECIPITATION + i] = shared
                w[_WATER_INPUT + i] = w[_SNOWMELT + i] = w[_TO_SOIL + i] = 0.0
            if precipitation_mm.shape[1] > 1:
                for i in range(LANES):
                    w[_PRECIPITATION + i] = precipitation_mm[day, first + i]
            for zone in range(len(zone_shares)):
                pack = w[_SNOW + 2 * zone * LANES :]
                _snow(w, pack, temperature_c[day] + zone_offsets_c[zone], zone_shares[zone])
            _soil(w, pet_mm[day])
            _runoff(w)
            flows = flow_mm[day, first:]
            for i in range(LANES):
                flows[i] = w[_FLOW + i]
            if first == 0 and len(history):
                for row in range(history.shape[1]):
                    history[day, row] = w[_WATER_INPUT + row * LANES]
