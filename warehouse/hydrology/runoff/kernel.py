"""The model's day, compiled, for many parameter sets or scenarios side by side.

Each run is a lane of one flat work array. Rows sit at constant offsets, so the compiler can
prove that lanes do not overlap and turns every loop over lanes into vector instructions.
Every shortcut gives the same bits as the long way, so a run depends neither on its neighbours nor
on where it began. `tests/runoff/plain_model.py` states the same equations one number at a time.
"""

import math

import numpy as np
from numba import njit

from warehouse.hydrology.base import Bools, Floats
from warehouse.hydrology.runoff.parameters import NAMES
from warehouse.hydrology.runoff.powers import exp2, inlined, log2

LANES = 32
MAX_ZONES = 20
SLEET_RANGE_C = 2.0

# A state, all in mm: these stores, the precipitation that is LATE and has yet to fall, and then
# the ice and the liquid water of each zone's snow.
SOIL, UPPER, LOWER, DUE_TOMORROW, DUE_LATER, CHANNEL_1, CHANNEL_2, LATE, SNOW = range(9)
# A day's fluxes, in mm.
WATER_INPUT, SNOWMELT, EVAPORATION, FLOW = range(4)
FLUXES = 4
# A run's totals, in the order of `criteria.Fit`.
ERROR, SQUARED, ABSOLUTE, BY_LAST, BY_OBSERVED, FLOODS = range(6)
TOTALS = 6
# Precipitation, temperature and evaporation by day; each zone's offset in temperature, its share.
Weather = tuple[Floats, ...]

# Offsets into the work array: parameters, what follows from them, scratch, fluxes, state.
(
    _RAIN_FACTOR, _EVAPORATION_FACTOR, _SNOW_THRESHOLD, _DEGREE_DAY, _SNOWFALL_FACTOR, _REFREEZING,
    _SNOW_HOLDING, _FIELD_CAPACITY, _EVAPORATION_LIMIT, _RECHARGE_EXPONENT, _SURFACE_THRESHOLD,
    _SURFACE_RATE, _SUBSURFACE_RATE, _PERCOLATION, _BASEFLOW_RATE, _CASCADE_DAYS, _CASCADE_SPEEDUP,
    _DELAY, _LATE_SHARE, _SLEET_WIDENING, _HALF_COVER, _WETTING, _PERCOLATION_RATE,
    _PER_SLEET_RANGE, _PER_CAPACITY, _PER_LIMIT, _TODAY, _TOMORROW, _LATER,
    _PRECIPITATION, _TO_SOIL, _RECHARGE, _RECHARGED_SHARE, _PEAK, _LAST_ERROR,
    _WATER_INPUT, _SNOWMELT, _EVAPORATION, _FLOW,
    _SOIL, _UPPER, _LOWER, _DUE_TOMORROW, _DUE_LATER, _CHANNEL_1, _CHANNEL_2, _LATE, _SNOW,
) = range(0, (len(NAMES) + 6 + 6 + FLUXES + SNOW + 1) * LANES, LANES)  # fmt: skip
_TOTALS = _SNOW + 2 * MAX_ZONES * LANES
_SIZE = _TOTALS + TOTALS * LANES

# Added to the ice in reckoning its cover, so that the last of a pack melts away.
_TRACE_MM = 0.001


@inlined
def _min(a: float, b: float) -> float:
    """One instruction, where the built-in takes three. A NaN in `a` is passed on."""
    return b if b < a else a


@inlined
def _max(a: float, b: float) -> float:
    return b if b > a else a


@inlined
def _any(w: Floats, lanes: int) -> bool:
    found = False
    for i in range(lanes):
        found |= w[i] != 0
    return found


@inlined
def _set_parameters(w: Floats, lanes: int, sets: Floats) -> float:
    """Returns a temperature above which no lane has snowfall."""
    warm_c = -math.inf
    for i in range(lanes):
        for row in range(len(NAMES)):
            w[row * LANES + i] = sets[min(i, len(sets) - 1), row]  # one set may serve all
    for i in range(lanes):
        sleet_range_c = SLEET_RANGE_C + w[_SLEET_WIDENING + i]
        warm_c = max(warm_c, w[_SNOW_THRESHOLD + i] + 0.501 * sleet_range_c)
        w[_PER_SLEET_RANGE + i] = 1 / sleet_range_c
        w[_PER_CAPACITY + i] = 1 / w[_FIELD_CAPACITY + i]
        w[_PER_LIMIT + i] = w[_PER_CAPACITY + i] / w[_EVAPORATION_LIMIT + i]
        w[_TODAY + i], w[_LATER + i] = max(1 - w[_DELAY + i], 0.0), max(w[_DELAY + i] - 1, 0.0)
        w[_TOMORROW + i] = 1 - w[_TODAY + i] - w[_LATER + i]
    return warm_c


@inlined
def _set_states(w: Floats, lanes: int, states: Floats, stores: int) -> None:
    for i in range(lanes):
        for row in range(stores):
            w[_SOIL + row * LANES + i] = states[i, row]


@inlined
def _timing(w: Floats, i: int, measured_mm: float) -> float:
    corrected = measured_mm * w[_RAIN_FACTOR + i]
    late = w[_LATE_SHARE + i] * corrected
    falling, w[_LATE + i] = corrected - late + w[_LATE + i], late
    return falling


@inlined
def _snow(w: Floats, lanes: int, pack: Floats, temperature_c: float, share: float) -> None:
    for i in range(lanes):
        warmth, precipitation = temperature_c - w[_SNOW_THRESHOLD + i], w[_PRECIPITATION + i]
        rain = precipitation * _min(_max(0.5 + warmth * w[_PER_SLEET_RANGE + i], 0.0), 1.0)
        snowfall = (precipitation - rain) * w[_SNOWFALL_FACTOR + i]
        ice, liquid, thaw = pack[i] + snowfall, pack[LANES + i], w[_DEGREE_DAY + i] * warmth
        cover = (ice + _TRACE_MM) / (ice + _TRACE_MM + w[_HALF_COVER + i])
        melt = _min(_max(thaw, 0.0) * cover, ice)
        frozen = _min(w[_REFREEZING + i] * _max(-thaw, 0.0), liquid)
        ice += frozen - melt
        liquid += rain + melt - frozen
        released = _max(liquid - w[_SNOW_HOLDING + i] * ice, 0.0)
        pack[i], pack[LANES + i] = ice, liquid - released
        w[_WATER_INPUT + i] += share * (rain + snowfall)
        w[_SNOWMELT + i] += share * _max(released - rain, 0.0)
        w[_TO_SOIL + i] += share * released


@inlined
def _soil(w: Floats, lanes: int, pet_mm: float) -> None:
    # Three short loops, since the processor overlaps their lanes better than one long one's.
    if _any(w[_TO_SOIL:], lanes):
        for i in range(lanes):
            wetness = (w[_SOIL + i] + w[_WETTING + i] * w[_TO_SOIL + i]) * w[_PER_CAPACITY + i]
            w[_RECHARGED_SHARE + i] = w[_RECHARGE_EXPONENT + i] * log2(_min(wetness, 1.0))
        for i in range(lanes):
            w[_RECHARGED_SHARE + i] = _min(exp2(w[_RECHARGED_SHARE + i]), 1.0)
    for i in range(lanes):
        recharge = w[_TO_SOIL + i] * w[_RECHARGED_SHARE + i]
        wetted = w[_SOIL + i] + w[_TO_SOIL + i] - recharge
        soil = _min(wetted, w[_FIELD_CAPACITY + i])
        supply = _min(soil * w[_PER_LIMIT + i], 1.0)
        evaporation = _min(pet_mm * w[_EVAPORATION_FACTOR + i] * supply, soil)
        w[_SOIL + i] = soil - evaporation
        w[_EVAPORATION + i] = evaporation
        w[_RECHARGE + i] = recharge + (wetted - soil)


@inlined
def _runoff(w: Floats, lanes: int) -> None:
    for i in range(lanes):
        upper = w[_UPPER + i] + w[_RECHARGE + i]
        percolation = _min(w[_PERCOLATION + i] + w[_PERCOLATION_RATE + i] * upper, upper)
        upper -= percolation
        surface = w[_SURFACE_RATE + i] * _max(upper - w[_SURFACE_THRESHOLD + i], 0.0)
        subsurface = w[_SUBSURFACE_RATE + i] * (upper - surface)
        lower = w[_LOWER + i] + percolation
        baseflow = w[_BASEFLOW_RATE + i] * lower
        w[_UPPER + i] = upper - surface - subsurface
        w[_LOWER + i] = lower - baseflow
        w[_FLOW + i] = surface + subsurface + baseflow
    for i in range(lanes):
        runoff = w[_FLOW + i]
        inflow = w[_DUE_TOMORROW + i] + w[_TODAY + i] * runoff
        w[_DUE_TOMORROW + i] = w[_DUE_LATER + i] + w[_TOMORROW + i] * runoff
        w[_DUE_LATER + i] = w[_LATER + i] * runoff

        speed = 1.0 + w[_CASCADE_SPEEDUP + i] * inflow
        rate = speed / (speed + w[_CASCADE_DAYS + i])
        first = w[_CHANNEL_1 + i] + inflow
        second = w[_CHANNEL_2 + i] + rate * first
        w[_CHANNEL_1 + i] = first - rate * first
        w[_CHANNEL_2 + i] = second - rate * second
        w[_FLOW + i] = rate * second


@inlined
def _day(w: Floats, lanes: int, weather: Weather, day: int, warm_c: float) -> None:
    precipitation_mm, temperature_c, pet_mm, offsets_c, shares = weather
    measured_mm = precipitation_mm[day]
    for i in range(lanes):
        w[_PRECIPITATION + i] = _timing(w, i, measured_mm)
        w[_WATER_INPUT + i] = w[_SNOWMELT + i] = w[_TO_SOIL + i] = 0
    for zone in range(len(shares)):
        pack, share = w[_SNOW + 2 * zone * LANES :], shares[zone]
        zone_c = temperature_c[day] + offsets_c[zone]
        if zone_c > warm_c and not (_any(pack, lanes) or _any(pack[LANES:], lanes)):
            for i in range(lanes):
                w[_WATER_INPUT + i] += share * w[_PRECIPITATION + i]
                w[_TO_SOIL + i] += share * w[_PRECIPITATION + i]
        else:
            _snow(w, lanes, pack, zone_c, share)
    _soil(w, lanes, pet_mm[day])
    _runoff(w, lanes)


@inlined
def _keep(rows: Floats, lanes: int, history: Floats, day: int, first: int) -> None:
    for row in range(history.shape[1]):
        kept = history[day, row, first:]
        for i in range(lanes):
            kept[i] = rows[row * LANES + i]


@inlined
def _tally(w: Floats, lanes: int, observed_mm: float) -> None:
    for i in range(lanes):
        error = w[_FLOW + i] - observed_mm
        w[_TOTALS + ERROR * LANES + i] += error
        w[_TOTALS + SQUARED * LANES + i] += error * error
        w[_TOTALS + ABSOLUTE * LANES + i] += abs(error)
        w[_TOTALS + BY_LAST * LANES + i] += error * w[_LAST_ERROR + i]
        w[_TOTALS + BY_OBSERVED * LANES + i] += error * observed_mm
        w[_TOTALS + FLOODS * LANES + i] = _max(w[_TOTALS + FLOODS * LANES + i], w[_FLOW + i])
        w[_LAST_ERROR + i] = error


@njit(cache=True, nogil=True, error_model="numpy")
def run_days(sets: Floats, states: Floats, weather: Weather, history: Floats, skipped: int) -> None:
    """Fill `history` (day, value, run), given a row of `sets` and of `states` for each run.

    A day's values are its fluxes and then its closing state, but for the first `skipped`.
    """
    w = np.zeros(_SIZE)
    for first in range(0, len(sets), LANES):
        lanes = min(len(sets) - first, LANES)
        warm_c = _set_parameters(w, lanes, sets[first:])
        _set_states(w, lanes, states[first:], states.shape[1])
        for day in range(len(history)):
            _day(w, lanes, weather, day, warm_c)
            _keep(w[_WATER_INPUT + skipped * LANES :], lanes, history, day, first)


@njit(cache=True, nogil=True, error_model="numpy")
def run_storms(
    sets: Floats, states: Floats, rain_mm: Floats, pet_mm: float, dry_days: int
) -> Floats:
    """The highest flow of one set when each row of rain falls on that row of `states`, snowless."""
    w, (runs, wet_days) = np.zeros(_SIZE), rain_mm.shape
    peaks = np.empty(runs)
    _set_parameters(w, min(runs, LANES), sets)
    for first in range(0, runs, LANES):
        lanes = min(runs - first, LANES)
        _set_states(w, lanes, states[first:], SNOW)
        for i in range(lanes):
            w[_PEAK + i] = 0
        for day in range(wet_days + dry_days):
            if day <= wet_days:  # some rain comes a day late
                for i in range(lanes):
                    w[_TO_SOIL + i] = _timing(
                        w, i, rain_mm[first + i, day] if day < wet_days else 0
                    )
                _soil(w, lanes, pet_mm)
            elif day == wet_days + 1:  # from here on the soil feeds nothing
                for i in range(lanes):
                    w[_RECHARGE + i] = 0
            _runoff(w, lanes)
            for i in range(lanes):
                w[_PEAK + i] = _max(w[_FLOW + i], w[_PEAK + i])
        for i in range(lanes):
            peaks[first + i] = w[_PEAK + i]
    return peaks


# Fused multiply-adds are faster, but not every processor has them. A search can bear the
# difference in the last bits; a stored state must run on alike everywhere.
@njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
def score(
    sets: Floats, states: Floats, weather: Weather, observed_mm: Floats, ends_year: Bools
) -> Floats:
    """Totals (total, run) over the observed days, the last of which must end a year."""
    w, totals = np.zeros(_SIZE), np.zeros((TOTALS, len(sets)))
    for first in range(0, len(sets), LANES):
        w[:], lanes = 0, min(len(sets) - first, LANES)
        warm_c = _set_parameters(w, lanes, sets[first:])
        _set_states(w, lanes, states[first:], states.shape[1])
        for day in range(len(observed_mm)):
            _day(w, lanes, weather, day, warm_c)
            if math.isfinite(observed_mm[day]):
                _tally(w, lanes, observed_mm[day])
            if ends_year[day]:
                for row in range(TOTALS):
                    for i in range(lanes):
                        totals[row, first + i] += w[_TOTALS + row * LANES + i]
                        w[_TOTALS + row * LANES + i] = 0
    return totals
