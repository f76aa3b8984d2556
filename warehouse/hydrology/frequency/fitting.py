"""Fitting a frequency curve to annual maxima, with its interval and its goodness of fit."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from warehouse.hydrology.base import Floats, NotApplicable
from warehouse.hydrology.frequency.distributions import DISTRIBUTIONS, Curve, quantiles
from warehouse.hydrology.frequency.estimators import estimate

FEWEST_DIFFERENT_VALUES = 5
# A 100-year value this many times the record's largest comes from the fit, not the river.
RUNAWAY_RATIO = 10
BOOTSTRAP_SAMPLES = {"lmoments": 1000, "moments": 1000, "likelihood": 300}


class Goodness(NamedTuple):
    """Lower is better for all three."""

    kolmogorov_smirnov: float
    anderson_darling: float
    aic: float


def require_enough(maxima: Floats, fewest_years: int) -> None:
    if len(maxima) < fewest_years:
        raise NotApplicable(f"{len(maxima)} complete years, and a fit needs {fewest_years}")
    if len(np.unique(maxima[maxima > 0])) < FEWEST_DIFFERENT_VALUES:
        raise NotApplicable("the annual maxima take fewer than five different values above zero")


def fit(maxima: Floats, distribution: str = "gev", method: str = "lmoments") -> Curve:
    """Years without flow become the curve's `zero_share`.

    One such year cannot tell a probability, so it is an ordinary value unless logarithms are taken.
    """
    is_dry = maxima <= 0
    if is_dry.sum() == 1 and not DISTRIBUTIONS[distribution].log_base:
        is_dry[:] = False
    flowing = maxima[~is_dry]
    parameters = estimate(DISTRIBUTIONS[distribution], method, flowing[np.newaxis])[0]
    if np.isnan(parameters).any():
        raise NotApplicable(
            "the likelihood has no maximum inside the range of the parameters"
            if method == "likelihood"
            else "the distribution cannot be as skewed as the sample"
        )
    return plausible(Curve(distribution, tuple(parameters.tolist()), is_dry.mean()), maxima)


def plausible(curve: Curve, maxima: Floats) -> Curve:
    common, rare = curve.quantile([2, 100])
    if not (common >= 0 and rare <= RUNAWAY_RATIO * maxima.max()):
        raise NotApplicable(f"the fit runs away: its 100-year value is {rare:.3g}")
    return curve


def interval(
    curve: Curve, method: str, years: int, periods: ArrayLike, rng: np.random.Generator
) -> Floats:
    """Rows of lower and upper 90% limits, by a parametric bootstrap; NaN if most refits fail."""
    law, count = DISTRIBUTIONS[curve.distribution], BOOTSTRAP_SAMPLES[method]
    flowing = round(years * (1 - curve.zero_share))
    samples = law.quantile(rng.uniform(1e-12, 1, (count, flowing)), np.array(curve.parameters))
    zero_shares = rng.binomial(years, curve.zero_share, (count, 1)).clip(max=years - 1) / years
    refitted = quantiles(law, estimate(law, method, samples), zero_shares, np.asarray(periods))
    refitted = refitted[np.isfinite(refitted).all(axis=1)]
    if len(refitted) < count / 2:
        return np.full((2, np.size(periods)), np.nan)
    return _limits(curve.quantile(periods), refitted)


def _limits(estimated: Floats, refitted: Floats) -> Floats:
    return np.quantile(refitted, (0.05, 0.95), axis=0).clip(min=0)


def goodness(curve: Curve, maxima: Floats) -> Goodness:
    """Of the years with flow. A value beyond the curve's bound leaves only the first defined."""
    law, parameters = DISTRIBUTIONS[curve.distribution], np.array(curve.parameters)
    x = np.sort(maxima[maxima > 0] if curve.zero_share else maxima)
    n, rank, below = len(x), np.arange(1, len(x) + 1), law.cdf(x, parameters)
    with np.errstate(all="ignore"):
        tails = (2 * rank - 1) * (np.log(below) + np.log1p(-below[::-1]))
        scores = (-n - tails.mean(), 2 * len(parameters) - 2 * law.log_density(x, parameters).sum())
    distance = np.maximum(rank / n - below, below - (rank - 1) / n).max()
    return Goodness(distance, *(score if np.isfinite(score) else np.nan for score in scores))
