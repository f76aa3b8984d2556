"""Q = a₀ · Π xᵢ^cᵢ, by least squares on logarithms (David and Davidova 2014, Eqs. 6–8)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import orth

from warehouse.hydrology.base import Floats
from warehouse.hydrology.regional.regression.sites import (
    PERIODS,
    Gauges,
    Prediction,
    Sites,
    Term,
    exponential,
    logarithm,
)


@dataclass(frozen=True)
class LeastSquares:
    coefficients: Floats
    covariance: Floats
    variance: float

    @classmethod
    def of(cls, design: Floats, responses: Floats) -> list["LeastSquares"]:
        """A line for each row of `responses`."""
        # Scaled, so that a descriptor's unit does not decide what counts as singular.
        norms = np.linalg.norm(design, axis=0).clip(min=1e-100)
        inverse = np.linalg.pinv(design / norms, rcond=1e-10) / norms[:, None]
        coefficients, spread = responses @ inverse.T, inverse @ inverse.T
        residuals = responses - coefficients @ design.T
        variances = np.vecdot(residuals, residuals) / (len(design) - len(inverse))
        return [cls(c, v * spread, v) for c, v in zip(coefficients, variances, strict=True)]

    def predict(self, design: Floats) -> tuple[Floats, Floats]:
        """The response at new points, and its standard error of prediction."""
        of_line = ((design @ self.covariance) * design).sum(axis=1)
        return design @ self.coefficients, np.sqrt(self.variance + of_line.clip(min=0))


@dataclass(frozen=True)
class PowerLaw:
    names: list[tuple[str, ...]]
    unlogged: Collection[str]
    lines: list[LeastSquares]

    def predict(self, sites: Sites) -> Prediction:
        designs = {names: _design(sites, names, self.unlogged) for names in set(self.names)}
        found = [line.predict(designs[n]) for n, line in zip(self.names, self.lines, strict=True)]
        logs, errors = np.stack(found, axis=-1)
        return Prediction(exponential(logs), errors)

    def left_out(self, gauges: Gauges, target: int) -> tuple[Floats, Floats]:
        """At each of its own gauges, the log flood and its error had that gauge been unknown."""
        line, design = self.lines[target], self.design(gauges.sites, target)
        observed, (fitted, _) = np.log(gauges.floods_m3s[:, target]), line.predict(design)
        basis = orth(design / np.linalg.norm(design, axis=0).clip(min=1e-100), rcond=1e-10)
        spare = 1 - (basis**2).sum(axis=1)
        spare[spare < 1e-6] = np.nan  # it alone sets a coefficient
        return observed - (observed - fitted) / spare, np.sqrt(line.variance / spare)

    def design(self, sites: Sites, target: int) -> Floats:
        return _design(sites, self.names[target], self.unlogged)

    def terms(self) -> list[list[Term]]:
        return [self._terms(*pair) for pair in zip(self.names, self.lines, strict=True)]

    def _terms(self, names: Sequence[str], line: LeastSquares) -> list[Term]:
        roles = ["log_factor", *("rate" if n in self.unlogged else "exponent" for n in names)]
        errors = np.sqrt(np.diag(line.covariance))
        return list(map(Term, ["intercept", *names], roles, line.coefficients, errors))


def fit(wanted: Sequence[str], unlogged: Collection[str], gauges: Gauges) -> PowerLaw:
    """An `unlogged` descriptor, one with zeros or negative values, enters as exp(c · x)."""
    names = [tuple(gauges.sites.names(wanted, period)) for period in PERIODS]
    logs = np.log(gauges.floods_m3s.T)
    lines = {own: LeastSquares.of(_design(gauges.sites, own, unlogged), logs) for own in set(names)}
    return PowerLaw(names, unlogged, [lines[own][target] for target, own in enumerate(names)])


def _design(sites: Sites, names: Sequence[str], unlogged: Collection[str]) -> Floats:
    values = sites.matrix(names)
    columns = np.where([name in unlogged for name in names], values, logarithm(values))
    return np.column_stack((np.ones(len(sites)), columns))
