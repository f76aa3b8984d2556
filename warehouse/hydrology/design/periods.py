"""A tabulated flood curve at other return periods."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from warehouse.hydrology.base import Floats

_SHAPES = np.linspace(-0.6, 0.6, 1201)


def resampled(periods: Floats, floods: Floats, wanted: ArrayLike) -> Floats:
    """Along the GEV through the two nearest floods and a third.

    Two floods alone tell no shape, so they are joined by Gumbel's and not extended: that is NaN.
    """
    found = np.array([_at(periods, floods, years) for years in np.ravel(wanted)])
    is_beyond = (np.ravel(wanted) < periods[0]) | (np.ravel(wanted) > periods[-1])
    return np.where(is_beyond & (len(periods) < 3), np.nan, found.clip(min=0))


def _at(periods: Floats, floods: Floats, years: float) -> float:
    if years in periods or len(periods) < 2:
        return float(floods[np.abs(periods - years).argmin()])
    low = int(np.clip(periods.searchsorted(years) - 1, 0, len(periods) - 2))
    three = slice(first := max(min(low, len(periods) - 3), 0), first + 3)
    shape = _shape(periods[three], floods[three])
    start, end, here = _reduced(np.array([*periods[low : low + 2], years]), np.array(shape))
    return floods[low] + (floods[low + 1] - floods[low]) * (here - start) / (end - start)


def _shape(periods: Floats, floods: Floats) -> float:
    if len(periods) < 3 or not ((rises := np.diff(floods)) > 0).all():
        return 0.0
    return float(np.interp(rises[0] / rises[1], _rise_ratios(tuple(periods)), _SHAPES))


@cache
def _rise_ratios(periods: tuple[float, ...]) -> Floats:
    steps = np.diff(_reduced(np.array(periods), _SHAPES[:, np.newaxis]))
    return steps[:, 0] / steps[:, 1]


def _reduced(periods: Floats, shape: Floats) -> Floats:
    return -special.boxcox(-np.log1p(-1 / periods), shape)
