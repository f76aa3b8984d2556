"""Annual floods from years of rain, observed or generated, by the daily or the event model."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from warehouse.hydrology.base import Floats, Ints, study_years
from warehouse.hydrology.index_flood import direct
from warehouse.hydrology.index_flood.simulation import rain_model
from warehouse.hydrology.index_flood.simulation.rain_model import RainModel, Weather
from warehouse.hydrology.runoff import model
from warehouse.hydrology.runoff.linear_store import stored
from warehouse.hydrology.storms.floods import FALL_HOURS, LONGEST_RISE_HOURS
from warehouse.hydrology.storms.scs import USUAL_WETNESS
from warehouse.hydrology.storms.simulation import CHUNK, Catchment

# Generated years are run this many at a time, each time after a warm-up, to bound the memory.
BLOCK_YEARS, WARM_UP_YEARS = 100, 3
STORMS_PER_YEAR = 8
WETNESS_MEMORY_HOURS = 120

# From weather without gaps, the highest flow of each day.
Runoff = Callable[[Weather], Floats]


class MeanFlood(NamedTuple):
    years: int
    mean: float
    sampling_error: float


def mean_flood(maxima: Floats) -> MeanFlood:
    return MeanFlood(len(maxima), *direct.mean_of(maxima))


def monte_carlo_flood(maxima: Floats, record_years: int) -> MeanFlood:
    """The generator knows only the record, so the record's error comes on top of the draw's."""
    found = mean_flood(maxima)
    return found._replace(
        sampling_error=found.sampling_error * np.sqrt(1 + found.years / record_years)
    )


def generated_maxima(
    rain: RainModel, runoff: Runoff, years: int, start_month: int, rng: np.random.Generator
) -> Floats:
    found = []
    for done in range(0, years, BLOCK_YEARS):
        dates = rain_model.calendar(WARM_UP_YEARS + min(years - done, BLOCK_YEARS), start_month)
        flows = runoff(rain.weather(dates, rng))
        found.append(yearly_maxima(study_years(dates, start_month), flows)[WARM_UP_YEARS:])
    return np.concatenate(found)


def yearly_maxima(years: Ints, values: Floats) -> Floats:
    """The largest known value of each year, however few there are. The years are in order."""
    return np.fmax.reduceat(values, np.flatnonzero(np.diff(years, prepend=-1)))


@dataclass(frozen=True)
class DailyRunoff:
    """Daily means in mm. Of `forcing`, only the zones are kept."""

    parameters: Floats
    forcing: model.Forcing

    def __call__(self, weather: Weather) -> Floats:
        temperature_c, pet_mm = weather.climate.T
        forcing = replace(
            self.forcing,
            precipitation_mm=weather.daily_mm,
            temperature_c=temperature_c,
            pet_mm=pet_mm,
        )
        return model.flows(self.parameters[np.newaxis], forcing)[:, 0]


@dataclass(frozen=True)
class EventRunoff:
    """Peaks in mm an hour on the days of each year's chief storms, and 0 on the others.

    Storms are cut and their wetness is ranked as `floods.select` does it, with an index of
    antecedent rain in place of the flow, which generated rain and ungauged basins do not have.
    """

    catchment: Catchment
    # The index of antecedent rain at evenly spaced shares of the record's hours.
    wetness_levels: Floats
    start_month: int

    @classmethod
    def of(cls, catchment: Catchment, record: Weather, start_month: int) -> "EventRunoff":
        wetness = stored(bridged(record).rain_mm.ravel(), WETNESS_MEMORY_HOURS)
        known = np.isfinite(record.rain_mm.ravel())
        return cls(catchment, np.quantile(wetness[known], np.linspace(0, 1, 31)), start_month)

    def __call__(self, weather: Weather) -> Floats:
        hours = self._chief_storms(weather)
        rain_mm, wetness = self.storms(weather.rain_mm.ravel(), hours)
        peaks = np.zeros(len(weather.dates))
        for first in range(0, len(hours), CHUNK):
            rows = slice(first, first + CHUNK)
            flood = self.catchment.flood(wetness[rows], rain_mm[rows])
            peaks[hours[rows] // 24] = flood.total.max(axis=1)
        return peaks

    def storms(self, rain_mm: Floats, peak_hours: Ints) -> tuple[Floats, Floats]:
        """A row of rain for each storm, from its start on, and its wetness."""
        rise, window = LONGEST_RISE_HOURS, np.arange(LONGEST_RISE_HOURS + FALL_HOURS)
        rain_mm = np.pad(rain_mm, (rise + 1, FALL_HOURS))
        hours = np.add.outer(peak_hours + 1, window)
        storms_mm, before = rain_mm[hours], stored(rain_mm, WETNESS_MEMORY_HOURS)[hours - 1]
        driest = before[:, : rise + 1].argmin(axis=1, keepdims=True)
        # It starts at the lowest wetness, or with the rain that was falling by then.
        start = ((window + 1) * ((storms_mm == 0) & (window < driest))).max(axis=1, keepdims=True)
        wetness = np.take_along_axis(before, start, axis=1)[:, 0]
        moved = np.take_along_axis(np.pad(storms_mm, ((0, 0), (0, rise))), start + window, axis=1)
        levels = self.wetness_levels
        return moved, np.interp(wetness, levels, np.linspace(0, 1, len(levels)))

    def _chief_storms(self, weather: Weather) -> Ints:
        """The peak hours of each year's storms that promise the highest floods.

        That is rain smoothed over the basin's lag, times the share that wet soil would shed.
        """
        event_model = self.catchment.model
        smooth = stored(weather.rain_mm.ravel(), event_model.lag_hours).reshape(-1, 24)
        hour = smooth.argmax(axis=1)
        highest = smooth[np.arange(len(hour)), hour]
        days = np.flatnonzero((highest == maximum_filter1d(highest, 3)) & (highest > 0))
        years = study_years(weather.dates[days], self.start_month)
        fallen_mm = np.convolve(weather.daily_mm, [1, 1])[days] + 1e-9
        direct_mm, _ = event_model.runoff_mm(fallen_mm[:, np.newaxis], USUAL_WETNESS[-1:])
        shed = direct_mm[:, 0] / fallen_mm
        days = days[np.lexsort((-highest[days] * shed, years))]
        days = days[np.arange(len(days)) - np.searchsorted(years, years) < STORMS_PER_YEAR]
        return 24 * days + hour[days]


def bridged(record: Weather) -> Weather:
    """With the mean rain in the gaps, so that what follows them is not taken for dry."""
    rain_mm = record.rain_mm
    return record._replace(rain_mm=np.where(np.isnan(rain_mm), np.nanmean(rain_mm), rain_mm))
