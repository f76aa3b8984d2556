"""Choosing the gauges that serve a basin with no region, or too small a one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from warehouse.hydrology.base import Floats, Ints
from warehouse.hydrology.regional.sites import FEWEST_GAUGES, ranks

# Five times the return period that is most often wanted.
STATION_YEARS = 500


@dataclass(frozen=True)
class Likeness:
    """Size, place and the descriptors as a whole count equally, however many columns each has.

    Each aspect has a row for each basin, NaN where unknown, and a total variance of 1.
    """

    basins: int
    aspects: tuple[Floats, ...]

    @classmethod
    def of(cls, area_km2: Floats, positions_km: Floats, descriptors: Floats) -> "Likeness":
        # Ranks, since descriptors come in any unit, are often skewed, and may be zero.
        shares = _varying(ranks(descriptors) / np.maximum(np.isfinite(descriptors).sum(axis=0), 1))
        aspects = _varying(np.log(area_km2)[:, np.newaxis]), _varying(positions_km), shares
        return cls(len(area_km2), tuple(_standardised(aspect) for aspect in aspects if aspect.size))

    def distances(self, basin: int, gauges: Ints) -> Floats:
        """Squared, in what is known of the basin. All zero if that is nothing."""
        total = np.zeros(len(gauges))
        for aspect in self.aspects:
            is_known = np.isfinite(aspect[basin])
            own = aspect[basin, is_known]
            squares = (aspect[gauges][:, is_known] - own) ** 2
            # A gauge is not made near by a gap: it gets the distance to be expected.
            expected = own**2 + 1 / aspect.shape[1]
            total += np.where(np.isnan(squares), expected, squares).sum(axis=1)
        return total

    def groups(self, basins: Ints, gauges: Ints, years: Ints) -> Iterator[tuple[int, Ints]]:
        """Each basin with its `nearest` among the gauges. A tree spares measuring them all."""
        points = np.hstack((np.zeros((self.basins, 1)), *self.aspects))
        for_gap = np.concatenate([[0], *([1 / a.shape[1]] * a.shape[1] for a in self.aspects)])
        most = min(max(-(-STATION_YEARS // years.min()), FEWEST_GAUGES), len(gauges))
        patterns, pattern_of = np.unique(np.isfinite(points[basins]), axis=0, return_inverse=True)
        for number, is_known in enumerate(patterns):
            # With gaps at 0, and their cost on the first axis, `distances` are Euclid's.
            places = points[gauges][:, is_known]
            places[:, 0] = np.sqrt(np.isnan(places) @ for_gap[is_known])
            tree = KDTree(np.nan_to_num(places))
            for basin in basins[pattern_of == number]:
                apart, found = tree.query(points[basin, is_known], range(1, most + 1))
                reach = apart[nearest(apart, years[found])].max() * (1 + 1e-9) + 1e-12
                near = np.sort(tree.query_ball_point(points[basin, is_known], reach))
                yield basin, near[nearest(self.distances(basin, gauges[near]), years[near])]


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
