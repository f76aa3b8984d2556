"""How firmly the gauges hold a least-squares fit: jackknife and bootstrap."""

from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import Floats

SAMPLES = 1000


class Spread(NamedTuple):
    coefficient_errors: Floats
    factorial_error: float
    """At the gauges that each fit left out."""


def jackknife(design: Floats, response: Floats) -> Spread:
    scaled, norms, products = _scaled(design)
    sums = scaled * response[:, np.newaxis]
    coefficients = _solved(products.sum(axis=0) - products, sums.sum(axis=0) - sums)
    errors = coefficients.std(axis=0) * np.sqrt(len(response) - 1)
    return Spread(errors / norms, _factorial(np.vecdot(coefficients, scaled) - response))


def bootstrap(design: Floats, response: Floats, rng: np.random.Generator) -> Spread:
    count, (scaled, norms, products) = len(response), _scaled(design)
    drawn = rng.multinomial(count, np.full(count, 1 / count), SAMPLES).astype(np.float64)
    coefficients = _solved(np.tensordot(drawn, products, axes=1), (drawn * response) @ scaled)
    misses = (coefficients @ scaled.T - response)[drawn == 0]
    return Spread(coefficients.std(axis=0, ddof=1) / norms, _factorial(misses))


def _scaled(design: Floats) -> tuple[Floats, Floats, Floats]:
    """With columns of length 1; their lengths; and each gauge's part in the normal equations."""
    norms = np.linalg.norm(design, axis=0).clip(min=1e-100)
    scaled = design / norms
    return scaled, norms, scaled[:, :, None] * scaled[:, None, :]


def _solved(moments: Floats, sums: Floats) -> Floats:
    return np.matvec(np.linalg.pinv(moments, rcond=1e-12, hermitian=True), sums)


def _factorial(misses: Floats) -> float:
    return np.exp(min(np.sqrt(np.mean(misses**2)), 100))
