"""Comparing a region with simulated ones that are homogeneous and have its record lengths."""

from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import Floats, Ints
from warehouse.hydrology.regional import kappa
from warehouse.hydrology.regional.sites import ratios_of

SIMULATIONS = 500
POSSIBLY_HETEROGENEOUS, HETEROGENEOUS = 1.0, 2.0


class Region(NamedTuple):
    """All that the fits and their limits need, so that a region is simulated only once."""

    l_cv: float
    l_skewness: float
    l_kurtosis: float
    h1: float
    h2: float
    h3: float
    simulated_from: str
    l_kurtosis_bias: float
    l_kurtosis_deviation: float
    l_cv_error: float
    l_skewness_error: float
    error_correlation: float


def examine(
    ratios: Floats,
    years: Ints,
    dependence: float,
    rng: np.random.Generator,
    simulations: int = SIMULATIONS,
) -> Region:
    """`ratios` has a row for each site. `dependence` enters the errors, but not H or Z."""
    weights = years / years.sum()
    l_cv, l_skewness, l_kurtosis = weights @ ratios
    parent = kappa.fit(l_cv, l_skewness, l_kurtosis)
    samples = parent.sample(rng, [(simulations, n) for n in years])
    simulated = np.stack([ratios_of(sample) for sample in samples], axis=1)

    by_chance = dispersions(simulated, weights)
    h1, h2, h3 = (dispersions(ratios, weights) - by_chance.mean(0)) / by_chance.std(0, ddof=1)
    misses = weights @ simulated - (l_cv, l_skewness, l_kurtosis)
    sampling = misses[:, :2].T @ misses[:, :2] / simulations * (1 + (len(years) - 1) * dependence)
    covariance = sampling + _between_sites(ratios, simulated, weights, dependence)
    errors = np.sqrt(np.diag(covariance))
    return Region(
        l_cv=l_cv,
        l_skewness=l_skewness,
        l_kurtosis=l_kurtosis,
        h1=h1,
        h2=h2,
        h3=h3,
        simulated_from="glo" if parent.h == kappa.LOGISTIC else "kappa",
        l_kurtosis_bias=misses[:, 2].mean(),
        l_kurtosis_deviation=misses[:, 2].std(ddof=1),
        l_cv_error=errors[0],
        l_skewness_error=errors[1],
        error_correlation=covariance[0, 1] / errors.prod(),
    )


def dispersions(ratios: Floats, weights: Floats) -> Floats:
    """V1, the deviation of L-CV; V2 and V3, the mean distance in the t-t3 and t3-t4 planes."""
    t, t3, t4 = np.moveaxis(_departures(ratios, weights), -1, 0)
    found = np.sqrt(t**2 @ weights), np.hypot(t, t3) @ weights, np.hypot(t3, t4) @ weights
    return np.stack(found, axis=-1)


def _between_sites(ratios: Floats, simulated: Floats, weights: Floats, dependence: float) -> Floats:
    """The covariance of the sites' true L-CV and L-skewness: the scatter that chance leaves over.

    Gauges that share their floods scatter less by chance than the independent simulated ones.
    """
    observed, by_chance = _scatter(ratios, weights), _scatter(simulated, weights)
    excess = np.diagonal(observed - (1 - dependence) * by_chance, axis1=1, axis2=2)
    deviations = np.sqrt(excess.clip(min=0).mean(axis=0))
    # A few sites give a wild correlation, which the simulated one steadies.
    steadied = observed + by_chance.mean(axis=0)
    scaling = deviations / np.sqrt(np.diag(steadied))
    return steadied * np.outer(scaling, scaling)


def _scatter(ratios: Floats, weights: Floats) -> Floats:
    departures = _departures(ratios, weights)[..., :2]
    return (departures.mT * weights) @ departures


def _departures(ratios: Floats, weights: Floats) -> Floats:
    return ratios - (weights @ ratios)[..., np.newaxis, :]
