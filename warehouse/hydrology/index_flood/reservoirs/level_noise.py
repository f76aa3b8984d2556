"""Telling a level gauge's noise and faults from the water's movement.

Series have a regular step, with NaN where there is no value.
"""

from typing import NamedTuple

import numpy as np
import scipy
from scipy.ndimage import correlate1d, median_filter

from warehouse.hydrology.base import Bools, Floats, Ints

# Smoothing stops once noise is this share of the inflow.
PRECISION = 1 / 30
# Standard deviations that noise does not reach.
BEYOND_NOISE = 5
_BLOCK_STEPS, _BLOCKS = 30, 13


class Smoothed(NamedTuple):
    inflow: Floats
    error: Floats
    steps: Ints


def noise_m(level: Floats) -> Floats:
    """The standard deviation of each level; it may change over the years.

    Third differences cancel the water's movement, and a running median passes over floods.
    Rounding counts even where a steady level hides it.
    """
    changes = np.abs(np.diff(level))
    changes = changes[changes > 1e-9]
    rounding = changes.min() / np.sqrt(12) if len(changes) else 0.0
    third = np.diff(level, 3)
    known = np.flatnonzero(np.isfinite(third))
    if not len(known):
        return np.full(len(level), rounding)
    blocks = np.array_split(known, max(len(known) // _BLOCK_STEPS, 1))
    spread = np.sqrt([np.mean(third[block] ** 2) / 20 for block in blocks])
    usual = median_filter(spread, _BLOCKS, mode="mirror")
    middles = [block.mean() for block in blocks]
    return np.maximum(np.interp(np.arange(len(level)), middles, usual), rounding)


def shifted(values: Floats, steps: int) -> Floats:
    """Each step gets the value that many steps later; earlier if negative."""
    padded = np.pad(values, abs(steps), constant_values=np.nan)
    return padded[abs(steps) + steps :][: len(values)]


def spikes(inflow: Floats, gain: Floats, noise: Floats) -> Bools:
    """Single wrong levels: water that comes in one step and leaves in the next, unaccounted for.

    `gain` is the change of storage in each step and `noise` its scatter, both as flows.
    """
    before, following, after = (shifted(inflow, steps) for steps in (-1, 1, 2))
    trend = (after - before) / 3
    first, second = inflow - before - trend, following - after + trend
    least = BEYOND_NOISE * noise
    zigzag = _cancel(first, second, np.maximum(least, 3 * np.abs(trend)))
    is_impossible = np.minimum(inflow, following) < np.fmin(np.fmin(before, after), 0) - least
    found = zigzag | (is_impossible & _cancel(gain, shifted(gain, 1), least))
    size = np.where(found, np.abs(inflow - following), 0)
    # A spike makes its neighbours look like lesser ones.
    return found & (size >= np.fmax(shifted(size, -1), shifted(size, 1)))


def jumps(inflow: Floats, gain: Floats, noise: Floats) -> Bools:
    """Steps in which the level moves for good, with no rise before and no recession after."""
    return _stands_alone(inflow, noise) & _stands_alone(gain, noise)


def smooth(inflow: Floats, noise: Floats, windows: tuple[int, ...]) -> Smoothed:
    """Each step takes the shortest of the `windows` that makes it precise.

    `noise` is that of the storage at each step's end, as a flow. A window is not widened into a
    flood beside it: that shows as a change beyond the noise of a shorter window. The error
    includes what smoothing may have taken off, judged by what the next window would take.
    """
    best, scatter = _windowed(inflow, noise, 1)
    steps, loss = np.ones(len(inflow), np.int64), np.zeros(len(inflow))
    low, high = np.full(len(inflow), -np.inf), np.full(len(inflow), np.inf)
    is_open = np.isfinite(inflow)
    for window in windows:
        low = np.maximum(low, best - BEYOND_NOISE * scatter)
        high = np.minimum(high, best + BEYOND_NOISE * scatter)
        wider, its_scatter = _windowed(inflow, noise, window)
        loss = np.where(is_open & (steps > 1), np.abs(wider - best), loss)
        is_open &= (scatter > PRECISION * np.abs(best)) & (low <= wider) & (wider <= high)
        if window != windows[-1]:  # the last serves only to judge the one before
            is_better = is_open & (its_scatter < scatter)
            best = np.where(is_better, wider, best)
            scatter = np.where(is_better, its_scatter, scatter)
            steps[is_better] = window
    return Smoothed(best, np.hypot(scatter, loss), steps)


def _windowed(inflow: Floats, noise: Floats, window: int) -> tuple[Floats, Floats]:
    """The slope of a cubic through the running volume, and its standard deviation.

    A cubic keeps the height of a peak that a moving mean would flatten. The slope is taken as a
    weighted mean of the steps' inflows, so that missing steps can be left out.
    """
    weights = (
        np.ones(1)
        if window == 1
        else np.cumsum(scipy.signal.savgol_coeffs(window + 1, 3, deriv=1))[:-1]
    )
    known = np.isfinite(inflow)

    def total(values: Floats | Bools, kernel: Floats) -> Floats:
        return correlate1d(np.nan_to_num(values * known * 1.0), kernel, mode="constant")

    # Two steps share the level between them, whose error cancels as far as their weights agree.
    shared = noise**2 * np.append(known[1:], False)
    variance = total(noise**2 + shifted(noise, -1) ** 2, weights**2)
    variance -= 2 * total(shared, weights * np.append(weights[1:], 0))
    weight = total(known, weights)
    weight = np.where(known, np.maximum(weight, 1e-9), np.nan)
    return total(inflow, weights) / weight, np.sqrt(np.maximum(variance, 0)) / weight


def _cancel(first: Floats, second: Floats, least: Floats) -> Bools:
    smaller = np.minimum(np.abs(first), np.abs(second))
    return (smaller > least) & (np.abs(first + second) < smaller)


def _stands_alone(flow: Floats, noise: Floats) -> Bools:
    around = np.array([shifted(flow, steps) for steps in (-2, -1, 1, 2)])
    usual = around.mean(axis=0)
    excess = np.abs(flow - usual)
    is_large = excess > np.maximum(BEYOND_NOISE * noise, np.abs(usual) / 4)
    return is_large & (np.ptp(around, axis=0) < np.minimum(excess / 20 + 4 * noise, excess / 2))
