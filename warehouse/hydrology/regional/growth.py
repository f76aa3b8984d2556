"""Growth curves: each return period's flood as a multiple of the mean annual flood."""

import numpy as np
from numpy.typing import ArrayLike

from warehouse.hydrology.base import Floats
from warehouse.hydrology.frequency.distributions import quantiles
from warehouse.hydrology.regional.candidates import CANDIDATES, parameters
from warehouse.hydrology.regional.homogeneity import Region

DRAWS = 2000
# Every candidate can take an L-skewness in this range.
_L_SKEWNESS = (-0.5, 0.88)


def factors(distribution: str, ratios: Floats, zero_share: float, periods: ArrayLike) -> Floats:
    """The ratios are of the years with flow, while the mean counts the others too."""
    fitted = parameters(distribution, ratios)
    found = quantiles(CANDIDATES[distribution], fitted, zero_share, np.asarray(periods))
    return found.clip(min=0) / (1 - zero_share)


def curve(
    distribution: str,
    region: Region,
    zero_share: float,
    periods: ArrayLike,
    rng: np.random.Generator,
) -> tuple[Floats, Floats, Floats]:
    """The factors, and the limits within which a basin's own lie nine times in ten."""
    best = factors(distribution, np.array([region.l_cv, region.l_skewness]), zero_share, periods)
    possible = factors(distribution, _possible_ratios(region, rng), zero_share, periods)
    lower, upper = np.quantile(possible, [0.05, 0.95], axis=0)
    return best, np.minimum(lower, best), np.maximum(upper, best)


def _possible_ratios(region: Region, rng: np.random.Generator) -> Floats:
    """A basin's own L-CV and L-skewness. The L-CV is drawn as a logarithm, to keep it positive."""
    r = region.error_correlation
    first, second = rng.multivariate_normal([0, 0], [[1, r], [r, 1]], DRAWS, method="eigh").T
    l_cv = region.l_cv * np.exp(first * region.l_cv_error / region.l_cv)
    l_skewness = region.l_skewness + second * region.l_skewness_error
    return np.column_stack((l_cv.clip(max=1), l_skewness.clip(*_L_SKEWNESS)))
