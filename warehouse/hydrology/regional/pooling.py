"""Choosing the gauges that serve a basin with no region, or too small a one."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from warehouse.hydrology.base import Floats, Ints
from warehouse.hydrology.regional.sites import FEWEST_GAUGES

# Five times the return period that is most often wanted.
STATION_YEARS = 500


@dataclass(frozen=True)
class Likeness:
    """Size, place and the descriptors as a whole count equally, however many columns each has.

    Each aspect has a row for each basin, NaN where unknown, and a total variance of 1.
    """

    aspects: tuple[Floats, ...]

    @classmethod
    def of(cls, area_km2: Floats, positions_km: Floats, descriptors: Floats) -> "Likeness":
        # Ranks, since descriptors come in any unit, are often skewed, and may be zero.
        ranks = stats.rankdata(descriptors, axis=0, nan_policy="omit")
        shares = _varying(ranks / np.maximum(np.isfinite(ranks).sum(axis=0), 1))
        aspects = _varying(np.log(area_km2)[:, np.newaxis]), _varying(positions_km), shares
        return cls(tuple(_standardised(aspect) for aspect in aspects if aspect.size))

    def distances(self, basin: int, gauges: Ints) -> Floats:
        """Squared, in what is known of the basin. All zero if that is nothing."""
        total = np.zeros(len(gauges))
        for aspect in self.aspects:
            known = aspect[:, np.isfinite(aspect[basin])]
            squares = (known[gauges] - known[basin]) ** 2
            # A gauge is not made near by a gap: it gets the distance to be expected.
            expected = known[basin] ** 2 + 1 / aspect.shape[1]
            total += np.where(np.isnan(squares), expected, squares).sum(axis=1)
        return total


def nearest(distances: Floats, years: Ints) -> Ints:
    """Enough gauges to give STATION_YEARS, and any that are just as near as the last of them."""
    order = np.argsort(distances)
    needed = max(int(np.searchsorted(years[order].cumsum(), STATION_YEARS)) + 1, FEWEST_GAUGES)
    return np.flatnonzero(distances <= distances[order[:needed]].max())


def series_to_pool(peak_gauges: int, daily_gauges: int) -> str | None:
    """Peaks are what is wanted, unless daily means offer over twice as many gauges."""
    if peak_gauges >= max(FEWEST_GAUGES, daily_gauges / 2):
        return "peak"
    return "daily" if daily_gauges >= FEWEST_GAUGES else None


def _varying(columns: Floats) -> Floats:
    return columns[:, np.fmax.reduce(columns) > np.fmin.reduce(columns)]


def _standardised(columns: Floats) -> Floats:
    return (columns - np.nanmean(columns, axis=0)) / np.sqrt(np.nanvar(columns, axis=0).sum())
