"""What rain does at each wetness that the basin has known, not only that before its floods."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from warehouse.hydrology.base import Bools, Floats, Ints, NotApplicable
from warehouse.hydrology.runoff import kernel
from warehouse.hydrology.warning.synthetic_storms import MOST_FRAGMENTS, StormModel

POINTS = 21
# Enough for each fragment to meet one.
DAYS_A_POINT = MOST_FRAGMENTS
FEWEST_DAYS = 365
SNOW_FREE_MM = 1.0


class Wetness(NamedTuple):
    """Rising soil moistures, and the states that stand for each, as (moisture, day, store)."""

    soil_moisture_mm: Floats
    states: Floats


def typical_states(states: Floats, snow_mm: Floats, is_reliable: Bools) -> Wetness:
    """From the driest reliable day to the wettest, each point takes the nearest days without snow.

    Their soil is set to the point's own, or the ends would stand for less extreme days.
    """
    usable = states[is_reliable & (snow_mm < SNOW_FREE_MM)]
    if len(usable) < FEWEST_DAYS:
        raise NotApplicable(
            f"{len(usable)} reliable days are free of snow, and the curves need {FEWEST_DAYS}"
        )
    points = _points(states[is_reliable, kernel.SOIL])
    nearest = usable[[_nearest(usable[:, kernel.SOIL], point) for point in points]]
    nearest[:, :, kernel.SOIL] = points[:, np.newaxis]
    return Wetness(points, nearest)


def median_peaks(model: StormModel, states: Floats, fragments: Floats, depths_mm: Floats) -> Floats:
    """As (rising depth, moisture), falling with neither. The days take the fragments in turn."""
    points, days, stores = states.shape
    shares = np.tile(fragments[np.arange(days) % len(fragments)], (points, 1))
    peaks = np.array([model(states.reshape(-1, stores), shares * mm) for mm in depths_mm])
    medians = np.median(peaks.reshape(len(depths_mm), points, days), axis=2)
    # Each point has other days, whose reservoirs happen to be fuller or emptier.
    return np.maximum.accumulate([isotonic_regression(curve).x for curve in medians])


def _nearest(soil_moisture_mm: Floats, point: float) -> Ints:
    """The nearest days, nearest first, and the earlier of equals."""
    distance = np.abs(soil_moisture_mm - point)
    days = np.flatnonzero(distance <= np.partition(distance, DAYS_A_POINT)[DAYS_A_POINT])
    return days[np.argsort(distance[days], kind="stable")[:DAYS_A_POINT]]


def _points(soil_moisture_mm: Floats) -> Floats:
    """Halfway between even steps and quantiles: close where days are many, and never far apart."""
    quantiles = np.quantile(soil_moisture_mm, np.linspace(0, 1, POINTS))
    return np.unique((quantiles + np.linspace(quantiles[0], quantiles[-1], POINTS)) / 2)
