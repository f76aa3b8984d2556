"""Q = a₀ · Π ((bᵢ + xᵢ)^cᵢ + dᵢ) + d₀, by the greatest R² (David and Davidova 2014, Eq. 4)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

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

# The parameters trade off along flat valleys, where further steps gain nothing.
_MOST_STEPS, _SETTLED = 20, 1e-5
_LARGEST_SHIFT, _LARGEST_EXPONENT = 10, 5
_LEAST_SPREAD = 1e-12


class Product(NamedTuple):
    factor: float
    offset: float
    shifts: Floats
    exponents: Floats
    offsets: Floats

    def powers(self, values: Floats) -> Floats:
        return exponential(self.exponents * logarithm(self.shifts + values))

    def at(self, values: Floats) -> Floats:
        return self.factor * (self.powers(values) + self.offsets).prod(axis=1) + self.offset

    def terms(self, names: Sequence[str]) -> list[Term]:
        roles = {"shift": self.shifts, "exponent": self.exponents, "offset": self.offsets}
        return [
            Term("intercept", "factor", self.factor),
            Term("intercept", "offset", self.offset),
            *(Term(n, role, roles[role][i]) for i, n in enumerate(names) for role in roles),
        ]


@dataclass(frozen=True)
class Shifted:
    names: list[list[str]]
    products: list[Product]
    log_errors: Floats

    def predict(self, sites: Sites) -> Prediction:
        floods = np.column_stack(
            [p.at(sites.matrix(names)) for p, names in zip(self.products, self.names, strict=True)]
        )
        return Prediction(floods, np.broadcast_to(self.log_errors, floods.shape))

    def terms(self) -> list[list[Term]]:
        return list(map(Product.terms, self.products, self.names))


def fit(wanted: Sequence[str], gauges: Gauges) -> Shifted:
    """The descriptors must be above zero."""
    names = [gauges.sites.names(wanted, period) for period in PERIODS]
    values = [gauges.sites.matrix(own) for own in names]
    products = fit_products(np.array(values), gauges.floods_m3s.T)
    fitted = np.column_stack(list(map(Product.at, products, values)))
    log_errors = np.sqrt(np.nanmean(logarithm(fitted / gauges.floods_m3s) ** 2, axis=0))
    return Shifted(names, products, log_errors)


def fit_products(values: Floats, floods: Floats) -> list[Product]:
    """From (flood, gauge, descriptor) and (flood, gauge): the floods are sought side by side.

    The search starts from the power law, and works in units of the geometric means.
    """
    units, flood_units = np.exp(np.log(values).mean(axis=1)), np.exp(np.log(floods).mean(axis=1))
    values, floods = values / units[:, np.newaxis], floods / flood_units[:, np.newaxis]
    exponents = np.matvec(np.linalg.pinv(np.log(values)), np.log(floods))
    first = np.tile([1, 0], (len(floods), 1))
    start = np.column_stack((first, 0 * exponents, exponents, 0 * exponents))
    vectors = _least_squares(np.ascontiguousarray(values.mT), floods, start)
    return list(map(_in_units, vectors, units, flood_units))


def _in_units(vector: Floats, units: Floats, flood_unit: float) -> Product:
    (factor, offset), (shifts, exponents, offsets) = vector[:2], vector[2:].reshape(3, -1)
    scales = units**exponents
    factor *= flood_unit / scales.prod()
    return Product(factor, offset * flood_unit, shifts * units, exponents, offsets * scales)


def _least_squares(values: Floats, floods: Floats, start: Floats) -> Floats:
    """Levenberg and Marquardt's. A parameter that pushes against its bound stays there."""
    count = values.shape[1]
    upper = np.r_[np.inf, np.inf, np.repeat([_LARGEST_SHIFT, _LARGEST_EXPONENT, np.inf], count)]
    lower = np.r_[-np.inf, -np.inf, np.repeat([0, -_LARGEST_EXPONENT, -np.inf], count)]
    identity = np.eye(len(upper))
    point, cost, gradient, curvature = _tried(start.clip(lower, upper), values, floods)
    damping, is_active = 1e-4 * curvature.max(axis=(1, 2)), np.ones(len(point), bool)
    for _ in range(_MOST_STEPS):
        is_free = np.where(gradient > 0, point > lower, point < upper)[..., np.newaxis]
        system = curvature * (is_free & is_free.mT) + np.multiply.outer(damping, identity)
        step = np.linalg.solve(system, gradient[..., np.newaxis] * is_free)[..., 0]
        found = _tried((point - step).clip(lower, upper), values, floods)
        is_better = is_active & (found[1] < cost)
        is_active &= ~is_better | (cost - found[1] > _SETTLED * cost)
        for old, new in zip((point, cost, gradient, curvature), found, strict=True):
            old[is_better] = new[is_better]
        # The floor keeps a step from running far down a valley, to no gain at other gauges.
        largest = curvature.max(axis=(1, 2))
        damping = np.maximum(damping * np.where(is_better, 1 / 4, 3), 1e-6 * largest)
        if not is_active.any():
            break
    return point


def _tried(vectors: Floats, values: Floats, floods: Floats) -> tuple[Floats, ...]:
    """The vectors with their best factor and offset, which straightens the valleys; their sums
    of squared misses; and half the gradients and Gauss's curvatures of those."""
    count = values.shape[1]
    shifts, exponents, offsets = vectors[:, 2:].reshape(-1, 3, count, 1).swapaxes(0, 1)
    slopes = np.ones((len(vectors), 2 + 3 * count, values.shape[2]))
    with np.errstate(all="ignore"):  # a step that overflows is simply no better
        logs = np.log(shifted := shifts + values)
        powers = np.exp(exponents * logs)
        factors, rest = powers + offsets, slopes[:, -count:]
        slopes[:, 0] = product = factors.prod(axis=1)
        centred = product - product.mean(axis=1, keepdims=True)
        spread = np.vecdot(centred, centred) + _LEAST_SPREAD
        factor = (np.vecdot(centred, floods) / spread)[:, np.newaxis]
        offset = (floods - factor * product).mean(axis=1, keepdims=True)
        for i in range(count):
            rest[:, i] = factor * factors[:, :i].prod(axis=1) * factors[:, i + 1 :].prod(axis=1)
        powers *= rest
        slopes[:, 2 : 2 + count] = powers * exponents / shifted
        slopes[:, 2 + count : -count] = powers * logs
        misses, vectors = (
            factor * product + offset - floods,
            np.hstack((factor, offset, vectors[:, 2:])),
        )
        return vectors, np.vecdot(misses, misses), np.matvec(slopes, misses), slopes @ slopes.mT
