"""A GEV fitted to floods that are known exactly, within limits, or for part of a year.

The fit is Bayesian, with a prior on the shape. Its posterior is integrated over a fixed set of
quasi-random points, so the result depends on nothing but the floods, and smoothly on those. The
estimate is the posterior mean, since the median is passed more often than its return period says.
"""

from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import special

from warehouse.hydrology.base import Bools, Floats, NotApplicable

# Hosking's k, below 0 for a heavy upper tail.
USUAL_SHAPE, SHAPE_DEVIATION = -0.1, 0.2
# The lowest floods have other causes than the rare ones, and must not bend the curve.
LOW_SHARE = 0.25
LEAST_COUNTED_SHARE = 1 / 3
_POINTS, _TRIAL_POINTS, _FREEDOM = 2048, 512, 5
_MOST_ROUNDS, _FEWEST_EFFECTIVE = 30, 100
# The draws between these shares are averaged for the lower limit, the estimate and the upper limit.
_WINDOWS = np.array([(0.04, 0.06), (0.001, 0.999), (0.94, 0.96)]).T

# The logarithm of a further prior, given that of the 100-year flood over the 2-year one.
GrowthPrior = Callable[[Floats], Floats]


class Sample(NamedTuple):
    """A value a year. Its flood lay from `lower` to `upper`, which are equal if it is known."""

    lower: Floats
    upper: Floats
    # How much of the flood season was watched. The highest flow in a share f follows F(x)^f.
    share: Floats
    # Of a raised flow: the standard error of its factor's logarithm. All years err together.
    error: Floats
    is_gauged: Bools

    @classmethod
    def of(cls, floods: Floats) -> "Sample":
        ones = np.ones(len(floods))
        return cls(floods, floods, ones, 0 * ones, ones > 0)

    @property
    def is_sized(self) -> Bools:
        """Whether the flood's size is about known."""
        return (self.lower == self.upper) | ((self.lower > 0) & np.isfinite(self.upper))

    @property
    def counts(self) -> Bools:
        """Whether it makes a year of record. A quiet year of history tells too little for that."""
        return (self.share >= LEAST_COUNTED_SHARE) & (self.is_gauged | self.is_sized)

    @property
    def sizes(self) -> Floats:
        """Of the gauged floods, zeros included."""
        return ((self.lower + self.upper) / 2)[self.is_sized & self.is_gauged & self.counts]

    @property
    def low_threshold(self) -> float:
        """A smaller flood counts only as smaller than this one."""
        floods = np.sort(self.sizes[self.sizes > 0])
        return float(floods[int(LOW_SHARE * len(floods))])


class Posterior(NamedTuple):
    """Weighted draws of the GEV's parameters."""

    location: Floats
    scale: Floats
    shape: Floats
    weights: Floats
    dry_share: float

    def floods(self, periods: ArrayLike) -> Floats:
        """A row a return period, and a column a draw."""
        chances = 1 - 1 / np.asarray(periods, np.float64)[:, np.newaxis]
        rise = (1 - np.exp(self.shape * np.log(-np.log(chances)))) * (self.scale / self.shape)
        return np.maximum(self.location + rise, 0) * (chances > self.dry_share)

    def limits(self, periods: ArrayLike) -> Floats:
        """Rows of lower 90% limit, mean and upper limit."""
        return self.spread(self.floods(periods))

    def spread(self, values: Floats) -> Floats:
        """The same three figures of anything that each draw has, for each row of `values`."""
        sums, windows = np.zeros((2, len(self.weights) + 1)), []
        for row in values:
            weights = self.weights.take(order := row.argsort())
            weights.cumsum(out=sums[0, 1:])
            (weights * row.take(order)).cumsum(out=sums[1, 1:])
            windows.append(np.interp(_WINDOWS, sums[0], sums[1]))
        lower, mean, upper = (np.diff(windows, axis=1)[:, 0] / (_WINDOWS[1] - _WINDOWS[0])).T
        return np.array([lower, mean.clip(lower, upper), upper])

    @property
    def log_growth(self) -> Floats:
        common, rare = np.maximum(self.floods([2, 100]), 1e-9 * self.scale)
        return np.log(rare / common)

    def given(self, prior: GrowthPrior) -> "Posterior":
        """A quick stand-in for a fit under that prior, good enough for the mean."""
        return self._replace(weights=_weights(np.log(self.weights) + prior(self.log_growth)))


def fit(sample: Sample, prior: GrowthPrior | None = None, points: int = _POINTS) -> Posterior:
    """The points are laid over a first guess, and moved until they cover the posterior."""
    model = _Model(sample, prior)
    centre, root = model.guess()
    settled = 0
    for _ in range(_MOST_ROUNDS):
        draws, logs = model.weighed(centre, root, _TRIAL_POINTS)
        weights, is_whole = _tempered(logs)
        centre = weights @ draws
        spread = (draws - centre).T * weights @ (draws - centre)
        root = np.linalg.cholesky(spread + 0.01 * root @ root.T).astype(np.float64)
        if (settled := settled + is_whole) == 2:
            break
    draws, logs = model.weighed(centre, root, points)
    weights = _weights(logs)
    if not 1 / (weights @ weights) >= _FEWEST_EFFECTIVE * points / _POINTS:
        raise NotApplicable("no curve agrees with all of the evidence")
    return model.posterior(draws[weights > 1e-12], weights[weights > 1e-12])


class _Model:
    """A draw is ln q, ln(s / q), k and the raised flows' error in standard deviations.

    q is the median of the years with flow, and s the curve's slope there.
    """

    def __init__(self, sample: Sample, prior: GrowthPrior | None) -> None:
        sizes, least = sample.sizes, sample.low_threshold
        self.prior, self.dry_share = prior, float(np.mean(sizes == 0))
        self.floods = sizes[sizes > 0]
        self.unit = float(np.median(self.floods))
        self.rate = -np.log1p(-(1 - self.dry_share) / 2)
        lower, upper = np.where(sample.lower < least, 0, sample.lower), np.fmax(sample.upper, least)
        years = np.column_stack((lower / self.unit, upper / self.unit, sample.share, sample.error))
        counted = Counter(map(tuple, years[(lower > 0) | np.isfinite(upper)].tolist()))
        rows = np.array([(*row, count) for row, count in sorted(counted.items())])
        is_exact = rows[:, 0] == rows[:, 1]
        self.exact, self.bounded = rows[is_exact].T.copy(), rows[~is_exact].T.copy()
        self.errors = sample.error

    def guess(self) -> tuple[Floats, Floats]:
        excess = np.log(np.quantile(self.floods, 0.85) / self.unit)
        spread = np.clip(excess / 1.45, 0.02, 1)
        deviations = [2 * spread / np.sqrt(len(self.floods)) + self.errors.min(), 0.5, 0.2, 1]
        size = 3 + self.errors.any()
        return np.array([0, np.log(spread), USUAL_SHAPE, 0])[:size], np.diag(deviations[:size])

    def weighed(self, centre: Floats, root: Floats, count: int) -> tuple[Floats, Floats]:
        offsets, proposal = _offsets(count, len(centre))
        draws = centre + offsets @ root.T
        draws[draws[:, 2] == 0, 2] = 1e-9
        with np.errstate(all="ignore"):
            logs = self._log_likelihood(draws) + self._log_prior(draws) - proposal
        return draws, np.where(np.isfinite(logs), logs, -np.inf)

    def posterior(self, draws: Floats, weights: Floats) -> Posterior:
        flood, slope, k = np.exp(draws[:, 0]), np.exp(draws[:, 0] + draws[:, 1]), draws[:, 2]
        scale = slope * self.rate**-k
        location = flood + (slope - scale) / k
        return Posterior(self.unit * location, self.unit * scale, k, weights, self.dry_share)

    def _log_prior(self, draws: Floats) -> Floats:
        logs = -(((draws[:, 2] - USUAL_SHAPE) / SHAPE_DEVIATION) ** 2) / 2
        logs -= (draws[:, 3:] ** 2).sum(axis=1) / 2
        return logs + (self.prior(self.posterior(draws, logs).log_growth) if self.prior else 0)

    def _log_likelihood(self, draws: Floats) -> Floats:
        flood, spread, k = np.exp(draws[:, 0]), np.exp(draws[:, 1]), draws[:, 2].copy()
        miss = draws[:, 3] if self.errors.any() else np.zeros(1)
        start, slope = 1 + k / spread, -k / (spread * flood)

        def log_rates(flows: Floats, errors: Floats) -> Floats:
            """Of larger floods, against q's, as (flow, draw). Infinite beyond the curve's bound."""
            # This is the inner loop, so it works in place.
            kinds, kind = np.unique(errors, return_inverse=True) if errors.any() else ([0], 0)
            found = flows[:, np.newaxis] * (np.exp(np.outer(kinds, miss)) * slope)[kind]
            found += start
            np.log(np.maximum(found, 0, out=found), out=found)
            found *= 1 / k
            return found

        flows, _, share, errors, counts = self.exact
        logs = log_rates(flows, errors)
        total = (1 - k) * (counts @ logs) + miss * (counts @ errors)
        total -= self.rate * (counts * share) @ np.exp(logs, out=logs)
        lower, upper, share, errors, years = self.bounded
        rates, has_lower = self.rate * share[:, np.newaxis], lower > 0
        above = rates * np.exp(log_rates(upper, errors))
        total -= years @ above + counts.sum() * (draws[:, 0] + draws[:, 1])
        if not has_lower.any():
            return total
        between = (rates * np.exp(log_rates(lower, errors)) - above)[has_lower]
        return total + years[has_lower] @ np.log(-np.expm1(-between))


@cache
def _offsets(count: int, size: int) -> tuple[Floats, Floats]:
    """Points of a standard multivariate t distribution, and the logarithms of their densities."""
    chances = scipy.stats.qmc.Sobol(size + 1, rng=0).random(count)
    offsets = special.ndtri(chances[:, :-1]) / np.sqrt(
        special.chdtri(_FREEDOM, 1 - chances[:, -1:]) / _FREEDOM
    )
    return offsets, -(_FREEDOM + size) / 2 * np.log1p((offsets**2).sum(axis=1) / _FREEDOM)


def _weights(logs: Floats) -> Floats:
    found = np.exp(logs - logs.max())
    return found / found.sum()


def _tempered(logs: Floats) -> tuple[Floats, bool]:
    """Weights, flattened if a few points would take all. Also whether they are the true ones."""
    if not (is_possible := np.isfinite(logs)).any():
        raise NotApplicable("no curve agrees with all of the evidence")
    for power in 0.5 ** np.arange(20):
        weights = _weights(power * logs)
        if 1 / (weights @ weights) >= is_possible.sum() / 10:
            break
    return weights, power == 1
