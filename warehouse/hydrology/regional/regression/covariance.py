"""How alike two basins' log floods are, and the search for that by marginal likelihood."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve, cholesky, get_blas_funcs, get_lapack_funcs, solve_triangular
from scipy.spatial.distance import cdist

from warehouse.hydrology.base import Floats

# Vague priors on the parameters' logarithms, which steady a study of few gauges.
_PRIOR_SPREAD, _FURTHEST = 1.5, 7.0
_LEAST_VARIANCE = 1e-4
_NOWHERE_KM = 1e9
# The search ends when a step promises less than this in log likelihood.
_SETTLED, _MOST_TRIALS, _LONGEST_STEP, _SECANTS = 0.02, 40, 1.5, 9
# Single precision is twice as fast. It serves the search among many gauges, if it has the digits.
_FEWEST_FOR_SINGLE, _WORST_CONDITION = 300, 1e6


class Points(NamedTuple):
    features: Floats
    positions_km: Floats

    def distances_km(self, other: "Points") -> Floats:
        """A site with no position is near to nothing."""
        return np.fmin(cdist(self.positions_km, other.positions_km), _NOWHERE_KM)


class Kernel(NamedTuple):
    """A linear trend, plus likeness of descriptors, plus nearness; each weighs as a variance.

    The first feature, area, has a free slope. The others' are shrunk as far as the data ask.
    """

    slopes: float
    alike: float
    near: float
    reach_km: float
    own: float
    one_year: float
    lengths: Floats

    @classmethod
    def from_logs(cls, logs: Floats) -> "Kernel":
        slopes, alike, near, reach_km, own, one_year = np.exp(logs[:6])
        return cls(slopes, alike, near, reach_km, own, one_year, np.exp(logs[6:]))

    @property
    def slope_variances(self) -> Floats:
        return np.r_[1, np.full(len(self.lengths) - 1, self.slopes)]

    def parts(self, a: Floats, b: Floats, distances_km: Floats) -> tuple[Floats, Floats, Floats]:
        """In the precision of the distances."""

        def products(left: Floats, right: Floats) -> Floats:
            return left.astype(distances_km.dtype) @ right.astype(distances_km.dtype).T

        x, y, ones = a / self.lengths, b / self.lengths, (np.ones(len(a)), np.ones(len(b)))
        # |x − y|² / 2, multiplied out.
        unlike = products(
            np.c_[-x, np.vecdot(x, x) / 2, ones[0]], np.c_[y, ones[1], np.vecdot(y, y) / 2]
        )
        trend = products(np.c_[a * self.slope_variances, ones[0]], np.c_[b, ones[1]])
        near = _decayed(self.near, distances_km * float(1 / self.reach_km))
        return trend, _decayed(self.alike, unlike), near

    def between(self, a: Floats, b: Floats, distances_km: Floats) -> Floats:
        total, alike, near = self.parts(a, b, distances_km)
        total += alike
        total += near
        return total

    def variance(self, features: Floats, years: Floats | float) -> Floats:
        """Of the flood that a record of so many years would give."""
        trend = 1 + features**2 @ self.slope_variances
        return trend + self.alike + self.near + self.own + self.one_year / years


class Misfit(NamedTuple):
    """With its derivatives in the parameters' logarithms."""

    value: float
    gradient: Floats
    curvature: Floats


def _decayed(variance: float, apart: Floats) -> Floats:
    """variance · exp(−apart), in place, and cut off where underflow would slow the algebra."""
    np.subtract(float(np.log(variance)), apart.clip(0, 30, out=apart), out=apart)
    return np.exp(apart, out=apart)


def search(points: Points, response: Floats, years: Floats, added_variance: Floats) -> Floats:
    """The logarithms of the most probable kernel's parameters. The response is centred."""
    features, distances_km = points.features, points.distances_km(points)
    area = features[:, :1]
    beyond_area = float(np.var(response - area @ np.linalg.lstsq(area, response)[0]))
    share, count = max(beyond_area, _LEAST_VARIANCE) / 4, features.shape[1]
    apart = distances_km[(distances_km > 0) & (distances_km < _NOWHERE_KM)]
    reach_km = np.median(apart) / 5 if len(apart) else 1
    lengths = np.full(count, 1 + np.sqrt(count))
    prior = np.log(np.r_[share / count, share, share / 2, reach_km, share / 2, 5 * share, lengths])

    rounded_km = distances_km.astype(np.float32 if len(years) >= _FEWEST_FOR_SINGLE else float)

    def loss(logs: Floats) -> Misfit:
        kernel, away = Kernel.from_logs(logs), (logs - prior) / _PRIOR_SPREAD
        total = (kernel.variance(features, years) + added_variance).sum()
        condition = total / (kernel.own + kernel.one_year / years.max())  # at the worst
        apart_km = rounded_km if condition < _WORST_CONDITION else distances_km
        own = misfit(kernel, features, apart_km, response, years, added_variance)
        return Misfit(
            own.value + away @ away / 2,
            own.gradient + away / _PRIOR_SPREAD,
            own.curvature + np.eye(len(logs)) / _PRIOR_SPREAD**2,
        )

    return _lowest(loss, prior)


def _lowest(loss: Callable[[Floats], Misfit], start: Floats) -> Floats:
    """Newton's steps, shortened where they fail. Each trial inverts a matrix, so few are made."""
    point, here, reach = start, loss(start), _LONGEST_STEP
    secants: list[tuple[Floats, Floats]] = []
    for _ in range(_MOST_TRIALS):
        is_free = (np.abs(point - start) < _FURTHEST - 1e-9) | (here.gradient * (point - start) > 0)
        step, curvature = np.zeros(len(point)), _corrected(here.curvature, secants[-_SECANTS:])
        step[is_free] = -np.linalg.solve(curvature[is_free][:, is_free], here.gradient[is_free])
        step /= max(np.abs(step).max() / reach, 1)
        trial = (point + step).clip(start - _FURTHEST, start + _FURTHEST)
        if -here.gradient @ step / 2 < _SETTLED:
            return trial
        there = loss(trial)
        secants.append((trial - point, there.gradient - here.gradient))
        if there.value < here.value:
            point, here, reach = trial, there, min(2 * reach, _LONGEST_STEP)
        else:
            reach = np.abs(step).max() / 2
    return point


def _corrected(curvature: Floats, secants: list[tuple[Floats, Floats]]) -> Floats:
    """By BFGS, to agree with how the gradient changed over these steps."""
    for step, change in secants:
        if (bend := step @ change) > 0:
            expected = curvature @ step
            curvature = curvature - np.outer(expected, expected) / (step @ expected)
            curvature += np.outer(change, change) / bend
    return curvature


def misfit(
    kernel: Kernel,
    features: Floats,
    distances_km: Floats,
    response: Floats,
    years: Floats,
    added_variance: Floats,
) -> Misfit:
    """The negative log marginal likelihood. Its curvature is the average information,
    (K' w)ᵀ K⁻¹ (K' w) / 2, which needs no product of two large matrices."""
    covariance, alike, near = kernel.parts(features, features, distances_km)
    scaled, others, response = (
        part.astype(covariance.dtype)
        for part in (features / kernel.lengths, features[:, 1:], response)
    )
    covariance += alike
    covariance += near
    np.fill_diagonal(covariance, kernel.variance(features, years) + added_variance)
    # This is the inner loop, so matrices are reused; LAPACK does so only for their transposes.
    root = cholesky(covariance.T, lower=True, overwrite_a=True, check_finite=False)
    weights = cho_solve((root, True), response, check_finite=False)
    value = response @ weights / 2 + np.log(root.diagonal()).sum()
    far = near * distances_km
    np.fill_diagonal(near, kernel.near)
    column = weights[:, np.newaxis]
    sums, firsts, seconds = alike @ column, alike @ (scaled * column), alike @ (scaled**2 * column)
    moved = np.column_stack(
        (
            kernel.slopes * others @ (weights @ others),
            sums,
            near @ weights,
            far @ weights / kernel.reach_km,
            kernel.own * weights,
            kernel.one_year / years * weights,
            scaled**2 * sums - 2 * scaled * firsts + seconds,
        )
    ).astype(root.dtype)
    moved = solve_triangular(root, moved, lower=True, check_finite=False)
    # The slope by each element, (K⁻¹ − w wᵀ) / 2, with each pair summed into one triangle.
    inverse = get_lapack_funcs("potri", [root])(root, lower=True, overwrite_c=True)[0]
    slope = get_blas_funcs("syr", [root])(-1, weights, lower=True, a=inverse, overwrite_a=True).T
    diagonal = slope.diagonal() / 2
    np.fill_diagonal(slope, 0)
    alike *= slope
    pulls = alike.sum(axis=0) + alike.sum(axis=1)
    gradient = np.r_[
        (np.vdot(others, slope @ others) + diagonal @ (others**2).sum(axis=1)) * kernel.slopes,
        pulls.sum() / 2 + diagonal.sum() * kernel.alike,
        np.vdot(near, slope) + diagonal.sum() * kernel.near,
        np.vdot(far, slope) / kernel.reach_km,
        diagonal.sum() * kernel.own,
        diagonal @ (kernel.one_year / years),
        pulls @ scaled**2 - 2 * (scaled * (alike @ scaled)).sum(axis=0),
    ]
    return Misfit(float(value), gradient, moved.T @ moved / 2)
