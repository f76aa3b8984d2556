"""A Gaussian process for log floods, on every descriptor and on position."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.linalg import cholesky, lapack, solve_triangular

from warehouse.hydrology.base import Floats, Ints
from warehouse.hydrology.regional.regression import covariance, features
from warehouse.hydrology.regional.regression.covariance import Kernel, Points
from warehouse.hydrology.regional.regression.features import Features
from warehouse.hydrology.regional.regression.sites import (
    AREA,
    PERIODS,
    Gauges,
    Prediction,
    Sites,
    Term,
    exponential,
)

# Time grows with the cube of the gauges and memory with the square, so the longest records serve.
MOST_GAUGES, MOST_SEARCHED = 2000, 700
_SITES_AT_ONCE = 2000


@dataclass(frozen=True)
class Inputs:
    """Turns sites into points without gaps, and says what variance the gaps add."""

    features: Features
    correlation: Floats
    slopes: Floats

    @classmethod
    def of(cls, names: Sequence[str], gauges: Gauges) -> "Inputs":
        known = [AREA, *(n for n in names if n != AREA and gauges.sites.have([n]).any())]
        scale = Features(known, gauges.sites.matrix(known))
        scaled = scale.of(gauges.sites)
        correlation = features.correlations(scaled)
        moments = np.nan_to_num(scaled).T @ _centred_logs(gauges) / len(gauges)
        return cls(scale, correlation, np.linalg.solve(correlation, moments).astype(np.float64))

    def points(self, sites: Sites) -> tuple[Points, Floats]:
        filled, added = features.completed(self.features.of(sites), self.correlation, self.slopes)
        return Points(filled, sites.positions_km), added


@dataclass(frozen=True)
class Process:
    inputs: Inputs
    gauges: Gauges
    kernels: list[Kernel]

    def predict(self, sites: Sites) -> Prediction:
        """The error is that against a record of the usual length, as for the power law."""
        logs, errors = self._predict(sites, range(len(PERIODS)))
        logs += np.log(self.gauges.floods_m3s).mean(axis=0)
        return Prediction(exponential(np.where(sites.have([AREA])[:, None], logs, np.nan)), errors)

    def left_out(self, gauges: Gauges, target: int) -> tuple[Floats, Floats]:
        """At each of its own gauges, the log flood and its error had that gauge been unknown."""
        observed, used = _centred_logs(self.gauges)[:, target], _longest(gauges, MOST_GAUGES)
        (logs, errors), unused = np.empty((2, len(gauges))), np.delete(np.arange(len(gauges)), used)
        logs[unused], errors[unused] = self._predict(gauges.sites.take(unused), [target])[..., 0]
        inverse = lapack.dtrtri(self._root(target), lower=True)[0]
        precision = (inverse**2).sum(axis=0)
        logs[used] = observed - (inverse @ observed) @ inverse / precision
        errors[used] = precision**-0.5
        return logs + np.log(self.gauges.floods_m3s[:, target]).mean(), errors

    def terms(self) -> list[list[Term]]:
        return [[] for _ in PERIODS]

    @cached_property
    def _gauged(self) -> tuple[Points, Floats, Floats]:
        """The gauges' points, the variance that their gaps add, and their distances."""
        points, added = self.inputs.points(self.gauges.sites)
        return points, added, points.distances_km(points)

    def _root(self, period: int) -> Floats:
        """Cholesky's, of the gauges' covariance."""
        own, ((known, _), added, distances_km) = self.kernels[period], self._gauged
        matrix = own.between(known, known, distances_km)
        np.fill_diagonal(matrix, own.variance(known, self.gauges.years) + added[:, period])
        return cholesky(matrix.T, lower=True, overwrite_a=True, check_finite=False)

    def _predict(self, sites: Sites, periods: Sequence[int]) -> Floats:
        """Centred logarithms and their errors, each as (site, period)."""
        gauged, (points, added) = self._gauged[0], self.inputs.points(sites)
        found, years = np.empty((2, len(sites), len(periods))), float(np.median(self.gauges.years))
        for column, period in enumerate(periods if len(sites) else ()):
            own, root = self.kernels[period], self._root(period)
            whiten = partial(solve_triangular, root, lower=True, check_finite=False)
            whitened = whiten(_centred_logs(self.gauges)[:, period])
            prior = own.variance(points.features, years) + added[:, period]
            for rows in np.array_split(np.arange(len(sites)), len(sites) // _SITES_AT_ONCE + 1):
                some = Points(points.features[rows], points.positions_km[rows])
                links = own.between(some.features, gauged.features, some.distances_km(gauged))
                links = whiten(links.T, overwrite_b=True)
                explained = np.einsum("gs,gs->s", links, links)
                found[:, rows, column] = whitened @ links, np.sqrt(prior[rows] - explained)
        return found


def fit(names: Sequence[str], gauges: Gauges) -> Process:
    """Kernels are sought for the shortest and longest return periods, and interpolated between."""
    gauges = gauges.take(_longest(gauges, MOST_GAUGES))
    inputs, searched = Inputs.of(names, gauges), gauges.take(_longest(gauges, MOST_SEARCHED))
    points, added = inputs.points(searched.sites)
    logs = _centred_logs(searched)
    ends = np.argmin(PERIODS), np.argmax(PERIODS)
    first, last = (covariance.search(points, logs[:, i], searched.years, added[:, i]) for i in ends)
    shares = np.log(np.divide(PERIODS, min(PERIODS))) / np.log(max(PERIODS) / min(PERIODS))
    return Process(inputs, gauges, [Kernel.from_logs(first + s * (last - first)) for s in shares])


def _longest(gauges: Gauges, count: int) -> Ints:
    return np.argsort(-gauges.years, kind="stable")[:count]


def _centred_logs(gauges: Gauges) -> Floats:
    logs = np.log(gauges.floods_m3s)
    return logs - logs.mean(axis=0)
