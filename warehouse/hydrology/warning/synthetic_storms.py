"""The method of fragments: past storms, scaled to new depths, falling on chosen states."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from warehouse.hydrology.base import Floats, Ints
from warehouse.hydrology.frequency.distributions import DESIGN_PERIODS_YEARS, Curve
from warehouse.hydrology.frequency.fitting import widened
from warehouse.hydrology.runoff.checklist import FEWEST_YEARS_OF_PEAKS
from warehouse.hydrology.warning.statistics import quantile

# States and rain (a row a run each) to peaks.
StormModel = Callable[[Floats, Floats], Floats]

RAIN_RETURN_PERIODS_YEARS = (2, 5, 10, 20, 50, 100)
# Synthetic floods grow with the square of the events, so a very long catalogue is thinned.
MOST_FRAGMENTS = 100
FEWEST_OUTLOOK_FRAGMENTS = 10
DEEPEST_RAIN_MM = 1000.0


def thinned(count: int) -> Ints:
    """Positions of at most MOST_FRAGMENTS items, spread evenly."""
    return np.linspace(0, count - 1, min(count, MOST_FRAGMENTS)).round().astype(np.int64)


def made_up(fragments: Sequence[Floats], rain_mm: Floats, storm_ends: Ints, days: int) -> Floats:
    """The floods' fragments, and where they are few, more from the largest of these storms."""
    storms = [rain_mm[last + 1 - days : last + 1] for last in storm_ends]
    largest = sorted((storm for storm in storms if storm.sum() > 0), key=np.sum, reverse=True)
    wanted = max(FEWEST_OUTLOOK_FRAGMENTS - len(fragments), 0)
    return np.array([*fragments, *(storm / storm.sum() for storm in largest[:wanted])])


def peaks(model: StormModel, states: Floats, fragments: Floats, depths_mm: Floats) -> Floats:
    """The peak of every combination, as (state, fragment, depth). A fragment sums to 1."""
    shape = (len(states), len(fragments), len(depths_mm))
    storms_mm = (fragments[:, np.newaxis] * depths_mm[:, np.newaxis]).reshape(
        -1, fragments.shape[1]
    )
    runs = np.repeat(states, len(storms_mm), axis=0), np.tile(storms_mm, (len(states), 1))
    return model(*runs).reshape(shape)


def rain_depths(curves: Sequence[Curve], return_period_years: Sequence[float]) -> Floats:
    """Quantiles as (duration, return period). A longer storm holds at least a shorter one."""
    return np.maximum.accumulate([curve.quantile(return_period_years) for curve in curves])


def rain_return_period(curves: Sequence[Curve], days: int, rain_mm: Floats) -> Floats:
    """The inverse of `rain_depths`, given the curves for 1, 2, ... days."""
    return np.min([curve.return_period(rain_mm) for curve in curves[:days]], axis=0)


def depth_grid(quantiles_mm: Floats) -> Floats:
    """Close steps to half as much again as the rarest quantile, wider ones far beyond it."""
    top = 1.5 * quantiles_mm.max()
    beyond = np.geomspace(top, max(DEEPEST_RAIN_MM, 2 * top), 25)
    return np.unique(
        np.concatenate((np.linspace(0, top, 120, endpoint=False), beyond, quantiles_mm))
    )


def outlook(model: StormModel, state: Floats, fragments: Floats, depths_mm: Floats) -> Floats:
    """Rows of the 5%, 50% and 95% peak over the fragments, at each rising depth."""
    by_fragment = peaks(model, state[np.newaxis], fragments, depths_mm)[0]
    # The daily step can shift water between days so that a peak dips slightly with more rain.
    rising = np.sort(np.maximum.accumulate(by_fragment, axis=1), axis=0)
    return np.array([quantile(rising, share) for share in (0.05, 0.5, 0.95)])


def median_peaks(
    model: StormModel, states: Floats, fragments: Floats, depths_mm: Floats, least: float
) -> Floats:
    """The outlook's median for each state with its own depth of rain, but no less than `least`."""
    # A storm with each day's largest share outdoes every fragment, so it rules most states out.
    loud = model(states, np.outer(depths_mm, fragments.max(axis=0))) > least
    found = np.full(len(states), least)
    if loud.any():
        states, depths_mm = states[loud], depths_mm[loud]
        runs = [model(states, np.outer(depths_mm, shape)) for shape in fragments]
        found[loud] = np.maximum(np.median(runs, axis=0), least)
    return found


def with_model_error(peaks: Floats, observed: Floats, simulated: Floats) -> Floats:
    """Widen the rows of `outlook` by the scatter of the model's annual floods about the gauge's."""
    scatter = np.nan
    if (years := len(observed)) >= FEWEST_YEARS_OF_PEAKS:
        scatter = special.stdtrit(years - 1, 0.95) * np.log(observed / simulated).std(ddof=1)
    return widened(peaks, scatter)


def to_gauge_scale(peak: Floats, model_quantiles: Floats, gauge_quantiles: Floats) -> Floats:
    """The gauge's flood of the same return period; outside the quantiles, the nearest ratio."""
    inside = np.clip(peak, model_quantiles[0], model_quantiles[-1])
    return np.interp(inside, model_quantiles, gauge_quantiles) * peak / inside


def rated(peaks: Floats, own: Curve, gauge: Curve | None) -> tuple[Floats, Floats]:
    """Return periods among a model's own floods, and the gauge's flows that are as rare."""
    if gauge is None:
        return own.return_period(peaks), np.full_like(peaks, np.nan)
    scales = (curve.quantile(DESIGN_PERIODS_YEARS) for curve in (own, gauge))
    return own.return_period(peaks), to_gauge_scale(peaks, *scales)
