"""How far each method can be trusted, and several estimates made into one.

Errors are standard errors of natural logarithms, since floods are wrong by factors.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from warehouse.hydrology.base import Floats

FEWEST_GAUGES, FEWEST_IN_REGION = 5, 10
DIRECT = ("annual_series", "partial_series", "reservoir")
_DISAGREEMENT = 0.01
# Factors beyond a method's own error, for where no gauges tell better.
_CAUTIOUS = {
    "annual_series": 1.0,
    "partial_series": 1.1,
    "reservoir": 1.1,
    "translation": 1.2,
    "historical_marks": 1.3,
    "bankfull": 1.7,
    "formula": 2.0,
    "observed_rain": 2.0,
    "stochastic_rain": 2.0,
    "scaling": 3.0,
    "geomorphoclimatic": 3.0,
    "expected_storm": 4.0,
}
_CAUTIOUS_IF_CALIBRATED = {"observed_rain": 1.3, "stochastic_rain": 1.3}


class Skill(NamedTuple):
    gauges: int
    bias: float
    """What is taken off the logarithm of an estimate."""
    error: float
    """What is added, in quadrature, to an estimate's own."""

    @property
    def is_assumed(self) -> bool:
        return self.gauges < FEWEST_GAUGES


class Combination(NamedTuple):
    value: float
    error: float
    weights: Floats
    disagree: bool


def cautious_error(method: str, is_calibrated: bool) -> float:
    return np.log((_CAUTIOUS | _CAUTIOUS_IF_CALIBRATED if is_calibrated else _CAUTIOUS)[method])


def skill(misses: Floats, own_errors: Floats, cautious: float) -> Skill:
    """From ln(estimate / gauge) at gauges, and the errors that those estimates admitted to.

    A few gauges can show that the cautious error is too small, but not that it is too large.
    """
    count = len(misses)
    admitted = np.sum(own_errors**2) / max(count, 1)
    if count < FEWEST_GAUGES:
        unexplained = np.sum(misses**2) / max(count, 1) - admitted
        return Skill(count, 0.0, np.sqrt(max(unexplained, cautious**2)))
    mean, variance = misses.mean(), misses.var(ddof=1)
    # Only the part of the mean that chance does not explain is corrected.
    bias = mean * max(1 - variance / count / max(mean**2, 1e-18), 0)
    next_miss = variance * (1 + 1 / count) * (count - 1) / (count - 3)  # Student's variance
    return Skill(count, bias, np.sqrt(max(next_miss - admitted, 0)))


def combined(values: Floats, errors: Floats) -> Combination:
    """Independent estimates by inverse variance. If they contradict each other, the error grows."""
    precisions = np.maximum(errors, 1e-6) ** -2
    weights, logs = precisions / precisions.sum(), np.log(values)
    mean, freedom = weights @ logs, len(values) - 1
    scatter = precisions @ (logs - mean) ** 2
    disagree = bool(freedom and scatter > special.chdtri(freedom, _DISAGREEMENT))
    variance = (scatter / freedom if disagree else 1) / precisions.sum()
    return Combination(np.exp(mean), np.sqrt(variance), weights, disagree)
