"""Storms that give a wanted flood, and that flood to the end of its recession."""

from typing import NamedTuple

import numpy as np
from scipy import optimize

from warehouse.hydrology.base import Floats
from warehouse.hydrology.storms import generator, reservoir, scs, shapes
from warehouse.hydrology.storms.event_model import Hydrographs
from warehouse.hydrology.storms.generator import Storms
from warehouse.hydrology.storms.mixtures import Floods
from warehouse.hydrology.storms.shapes import Shapes
from warehouse.hydrology.storms.simulation import Catchment

DEEPEST_MM = 5000
# A flood is followed until all but this share of its water has passed, or for the last of these.
_LEFT_OVER, _RECESSION_HOURS = 0.005, (24, 48, 96, 192, 384, 768, 1536)
_LARGE_FLOOD_CHANCE = 0.1
# Where no storm gives both, the peak counts for this many times the volume.
_PEAK_WEIGHT, _PULL = 10, 0.02
# Of the logarithms of depth and of one more than the peakedness, and of further rain before.
_BOUNDS = [(-5, np.log(2 * DEEPEST_MM)), (0, 10), (0, 1)]


class Usual(NamedTuple):
    """The soil and the timing of the storms that make large floods."""

    wetness: float
    peak_time: float
    before: float

    def rain_mm(self, depth_mm: float, peakedness: float) -> Floats:
        shape = Shapes.of(*np.array([[self.peak_time], [peakedness], [self.before]]))
        return shape.hyetographs(np.array([depth_mm]))


def usual(storms: Storms, peaks: Floods, shares: Floats) -> Usual:
    [level] = peaks.quantiles(shares, np.array([_LARGE_FLOOD_CHANCE]))
    weights, (alpha, beta, before) = peaks.at_least(level, shares), storms.shapes
    traits = np.broadcast_arrays(storms.wetness, alpha / (alpha + beta), before)
    wetness, time, share = (float(np.average(trait, weights=weights)) for trait in traits)
    # In the middle of an hour, so that the sharpest storm can fall within one.
    return Usual(wetness, (int(time * shapes.HOURS) + 0.5) / shapes.HOURS, share)


def storm_for(catchment: Catchment, like: Usual, peak: float, volume_mm: float) -> Floats:
    """Its depth gives the volume and its peakedness the peak, so it is a flood of the model's."""
    wetness, peakedness = np.array([like.wetness]), 5
    if volume_mm <= 0 or peak <= 0:
        return like.rain_mm(0, peakedness)

    def rain_mm(log_depth: float, log_peakedness: float, more_before: float = 0) -> Floats:
        storm = like._replace(before=like.before + more_before)
        return storm.rain_mm(np.exp(log_depth), np.expm1(log_peakedness))

    def misses(point: Floats) -> Floats:
        flood = catchment.flood(wetness, rain_mm(*point))
        found = np.array([flood.total.max() / peak, flood.volume_mm[0] / volume_mm])
        # A reservoir's outflow hardly tells the peakedness, which would else run to an extreme.
        pull = 0 if catchment.pool is None else _PULL * (point[1] - np.log1p(peakedness))
        return np.append(np.log(found + 1e-9) * [_PEAK_WEIGHT, 1], pull)

    def solved(*start: float) -> optimize.OptimizeResult:
        bounds = np.transpose(_BOUNDS[: len(start)])
        return optimize.least_squares(misses, start, bounds=bounds, ftol=1e-4, max_nfev=40)

    depth_mm = depth_for(catchment, wetness, like.rain_mm(1, peakedness), peak)
    best = solved(np.log(max(depth_mm, 1)), np.log1p(peakedness))
    if best.fun[1] < -_LEFT_OVER:  # even steady rain is too sharp, so more falls on the day before
        best = solved(best.x[0], 0.5, 0.2)
    return rain_mm(*best.x)


def depth_for(catchment: Catchment, wetness: Floats, pattern: Floats, peak: float) -> float:
    """What a storm must be multiplied by to reach the peak."""

    def excess(depth_mm: float) -> float:
        return float(catchment.flood(wetness, depth_mm * pattern).total.max() - peak)

    if excess(0) >= 0:
        return 0
    if excess(DEEPEST_MM) <= 0:
        return DEEPEST_MM
    return float(optimize.brentq(excess, 0, DEEPEST_MM, xtol=1e-6))


def to_its_end(catchment: Catchment, wetness: Floats, rain_mm: Floats) -> Hydrographs:
    for hours in _RECESSION_HOURS:
        flood = catchment.flood(wetness, rain_mm, hours)
        if catchment.pool is not None:
            drained, _ = reservoir.route(flood.baseflow, flood.step_hours, *catchment.pool)
            flood = flood._replace(baseflow=drained)
        passed_mm = (flood.total - flood.baseflow).sum() * flood.step_hours
        if passed_mm >= (1 - _LEFT_OVER) * flood.volume_mm[0]:
            break
    return flood


def classical_floods(catchment: Catchment, peaks: Floats) -> tuple[float, list[Floats]]:
    """The step in hours, and for each peak the flow from a classical storm on normal soil."""
    pattern, wetness = generator.classical_storms(np.ones(1)), np.array([scs.NORMAL_WETNESS])
    found = []
    for peak in peaks:
        depth_mm = depth_for(catchment, wetness, pattern, peak)
        step_hours, _, [base], [flow], _ = to_its_end(catchment, wetness, depth_mm * pattern)
        # A peak that no storm can give is reached by scaling.
        found.append(np.append(base[0], flow) * (peak / flow.max() if flow.any() else 0))
    return step_hours, found
