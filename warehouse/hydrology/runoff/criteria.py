"""Goodness of fit: Eqs. 7-10 of Hlavčová et al. (2005), and KGE (Gupta et al. 2009).

`observed` has one value a day and `simulated` a row a day and a column a run. Each criterion
gives one value a run.
"""

from collections.abc import Callable, Mapping

import numpy as np

from warehouse.hydrology.base import Floats

WORST_LOSS = 1e9


def nse(observed: Floats, simulated: Floats) -> Floats:
    """Nash-Sutcliffe efficiency: 1 - Σ(s - o)² / Σ(o - ō)²."""
    error = simulated - observed[:, np.newaxis]
    return 1 - _mean_product(error, error) / observed.var()


def bias(observed: Floats, simulated: Floats) -> Floats:
    """Relative error in volume: (s̄ - ō) / ō."""
    return simulated.mean(axis=0) / observed.mean() - 1


def absolute_error(observed: Floats, simulated: Floats) -> Floats:
    """Mean of |o - s|, in the unit of the flows."""
    return np.abs(simulated - observed[:, np.newaxis]).mean(axis=0)


def autocorrelation(observed: Floats, simulated: Floats) -> Floats:
    """Lag-one autocorrelation of the errors."""
    error = simulated - observed[:, np.newaxis]
    error -= error.mean(axis=0)
    return (error[1:] * error[:-1]).sum(axis=0) / (error * error).sum(axis=0)


def kge(observed: Floats, simulated: Floats) -> Floats:
    """Kling-Gupta efficiency: 1 - the distance from perfect correlation, spread and mean."""
    anomaly = simulated - simulated.mean(axis=0)
    spread = np.sqrt(_mean_product(anomaly, anomaly))
    covariance = _mean_product(anomaly, (observed - observed.mean())[:, np.newaxis])
    correlation = covariance / (spread * observed.std())
    errors = (correlation - 1, spread / observed.std() - 1, bias(observed, simulated))
    return 1 - np.sqrt(np.square(errors).sum(axis=0))


# Each is dimensionless and zero for a perfect fit, so that weights can be compared.
LOSSES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "nse": lambda o, s: 1 - nse(o, s),
    "kge": lambda o, s: 1 - kge(o, s),
    "bias": lambda o, s: np.abs(bias(o, s)),
    "absolute_error": lambda o, s: absolute_error(o, s) / o.mean(),
    "autocorrelation": lambda o, s: np.abs(autocorrelation(o, s)),
}


def loss(weights: Mapping[str, float], observed: Floats, simulated: Floats) -> Floats:
    """The weighted mean of the named losses. A run that gives NaN scores worst."""
    total = np.zeros(simulated.shape[1])
    with np.errstate(all="ignore"):
        for name, weight in weights.items():
            if weight:
                total += weight * LOSSES[name](observed, simulated)
    return np.where(np.isfinite(total), total / sum(weights.values()), WORST_LOSS)


def _mean_product(a: Floats, b: Floats) -> Floats:
    return np.einsum("ij,ij->j", a, b) / len(a)
