"""How deep the year's deepest storm is, over the whole basin and in any 24 hours."""

import numpy as np

from warehouse.hydrology.base import Floats, NotApplicable
from warehouse.hydrology.frequency import fitting
from warehouse.hydrology.frequency.distributions import Curve
from warehouse.hydrology.frequency.evidence import part_years
from warehouse.hydrology.frequency.evidence.posterior import Sample
from warehouse.hydrology.frequency.maxima import LEAST_COVERAGE, running_totals
from warehouse.hydrology.storms import floods
from warehouse.hydrology.storms.shapes import HOURS

LEAST_AREAL_REDUCTION = 0.25
# This Weibull is about as skewed as Gumbel's distribution. The paper's two have 1.43 and 1.71.
USUAL_SHAPE, SHAPE_ERROR = 1.5, 0.25


def of_whole_years(known: Sample, fewest_years: int) -> tuple[str, Curve]:
    """The paper's Weibull by likelihood, or by L-moments where that has no maximum."""
    is_whole = (known.share >= LEAST_COVERAGE) & (known.lower == known.upper) & (known.lower > 0)
    fitting.require_enough(maxima_mm := known.lower[is_whole], fewest_years)
    try:
        return "likelihood", fitting.fit(maxima_mm, "weibull3", "likelihood")
    except NotApplicable:
        return "lmoments", fitting.fit(maxima_mm, "weibull3", "lmoments")


def of_all_years(maxima_mm: Sample) -> Curve:
    """A short record cannot tell the shape, which therefore leans towards the usual one."""
    spread, least = maxima_mm.sizes.std(), maxima_mm.low_threshold

    def curve(point: Floats) -> tuple[float, ...]:
        below, scale, shape = np.exp(point).tolist()
        return least - spread * below, spread * scale, USUAL_SHAPE * shape

    def penalty(point: Floats) -> float:
        return (point[2] / SHAPE_ERROR) ** 2 / 2

    return part_years.fit("weibull3", maxima_mm, curve, 3, least, penalty)


def day_factor(rain_mm: Floats) -> float:
    """The deepest storms of any 24 hours over the deepest days. Hours start at a midnight."""
    totals = running_totals(rain_mm, HOURS)
    days = np.where(np.arange(len(totals)) % HOURS == HOURS - 1, totals, 0)
    count = floods.wanted(int(np.isfinite(rain_mm).sum()))
    sliding, fixed = (depths[floods.highest_peaks(depths)[:count]] for depths in (totals, days))
    return max(float(sliding.mean() / fixed.mean()), 1)


def areal_reduction(area_km2: float, hours: Floats | float) -> Floats:
    """Koutsoyiannis and Xanthopoulos's (1999) fit to the Flood Studies Report's table."""
    loss = 0.048 * area_km2 ** (0.36 - 0.01 * np.log(area_km2)) / hours**0.35
    return np.maximum(1 - loss, LEAST_AREAL_REDUCTION)
