"""The five distributions that a growth curve may follow, and how well each suits a region."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from warehouse.hydrology.base import Floats
from warehouse.hydrology.frequency import families
from warehouse.hydrology.frequency.distributions import Distribution
from warehouse.hydrology.frequency.estimators import from_lmoments
from warehouse.hydrology.frequency.families import Pareto
from warehouse.hydrology.regional import kappa
from warehouse.hydrology.regional.homogeneity import Region

# The true distribution has a larger |Z| one time in ten.
ACCEPTABLE_Z = 1.64

CANDIDATES = {
    "glo": Distribution(families.Logistic()),
    "gev": Distribution(families.ExtremeValue()),
    "lognormal3": Distribution(families.Normal()),
    "pearson3": Distribution(families.Pearson()),
    "gpa": Distribution(Pareto()),
}
_KAPPAS = {"glo": kappa.LOGISTIC, "gev": kappa.EXTREME_VALUE, "gpa": kappa.PARETO}
_NORMAL_SCORES = np.linspace(-8, 8, 161)


class Fit(NamedTuple):
    distribution: str
    location: float
    scale: float
    shape: float
    l_kurtosis: float
    z: float
    is_acceptable: bool
    is_exceeded: bool


def fit_all(region: Region, largest: float = 1.0) -> list[Fit]:
    """Each that can take the region's L-skewness, with mean 1. The best comes first.

    That has the smallest |Z|, unless the `largest` flood on record lies above its upper bound
    and not above that of another acceptable fit.
    """
    fits = []
    for name, law in CANDIDATES.items():
        fitted = parameters(name, np.array([region.l_cv, region.l_skewness]))
        location, scale, shape = fitted
        if np.isfinite(shape):
            own = _l_kurtosis(name, shape)
            z = (own - region.l_kurtosis + region.l_kurtosis_bias) / region.l_kurtosis_deviation
            is_exceeded = law.cdf(np.array([largest]), fitted)[0] == 1
            fits.append(
                Fit(name, location, scale, shape, own, z, abs(z) <= ACCEPTABLE_Z, is_exceeded)
            )
    return sorted(fits, key=lambda fit: (fit.is_exceeded or not fit.is_acceptable, abs(fit.z)))


def parameters(distribution: str, ratios: Floats) -> Floats:
    """For mean 1, and the L-CV and L-skewness along the last axis."""
    return from_lmoments(CANDIDATES[distribution], np.array(1.0), ratios[..., 0], ratios[..., 1])


def l_kurtosis(distribution: str, l_skewness: float) -> float:
    """Its line in an L-moment diagram, which is the same for any L-CV."""
    return _l_kurtosis(distribution, parameters(distribution, np.array([0.2, l_skewness]))[2])


def nearest(l_skewness: float, kurtosis: float) -> str:
    """The candidate whose line in an L-moment diagram passes closest."""
    misses = np.abs(_lines(round(float(l_skewness), 2)) - kurtosis)
    return list(CANDIDATES)[np.fmin(misses, np.inf).argmin()]


@cache
def _lines(l_skewness: float) -> Floats:
    return np.array([l_kurtosis(name, l_skewness) for name in CANDIDATES])


def _l_kurtosis(distribution: str, shape: float) -> float:
    if distribution in _KAPPAS:
        return kappa.ratios(shape, _KAPPAS[distribution])[1]
    # The others have no closed form, but tails light enough to integrate over normal scores.
    p = special.ndtr(_NORMAL_SCORES)
    terms = CANDIDATES[distribution].family.quantile(p, np.array(shape))
    terms = terms * np.exp(-(_NORMAL_SCORES**2) / 2)
    return (terms @ special.eval_sh_legendre(3, p)) / (terms @ special.eval_sh_legendre(1, p))
