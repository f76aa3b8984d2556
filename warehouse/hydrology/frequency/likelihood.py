"""Maximising likelihoods by Newton's method, for many samples side by side.

Each iteration evaluates all the points that it needs in two array operations, so a fit takes a
few milliseconds and a bootstrap little more.
"""

from collections.abc import Callable
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import Bools, Floats, Ints

# Points as (sample, point, coordinate), and the samples meant, to values as (sample, point).
Objective = Callable[[Floats, Ints], Floats]

_DIFFERENCE = 1e-4
_STEP_LENGTHS = np.array([0, 2, 1, 0.5, 0.2, 0.05, 0.01, 0.001])[:, np.newaxis]
# Gains in log likelihood that a step promises, and a least curvature.
_CLOSE, _SETTLED, _CLEAR_BEND = 1e-4, 1e-7, 5


class Maximum(NamedTuple):
    """`curvature` is minus the Hessian. Without `converged`, the search ran into an edge."""

    point: Floats
    value: Floats
    curvature: Floats
    converged: Bools


@np.errstate(all="ignore")
def maximise(objective: Objective, start: Floats, iterations: int = 40) -> Maximum:
    """Coordinates should be of order 1. NaN counts as impossible."""
    samples, size = start.shape
    stencil, to_gradient, to_curvature = _stencil(size)
    found = Maximum(
        start.copy(),
        np.full(samples, -np.inf),
        np.zeros((samples, size, size)),
        np.zeros(samples, bool),
    )
    active = np.arange(samples)

    def evaluate(points: Floats, rows: Ints) -> Floats:
        values = objective(points, rows)
        return np.where(np.isfinite(values), values, -np.inf)

    for _ in range(iterations):
        here = found.point[active]
        around = evaluate(here[:, np.newaxis] + stencil, active)
        value = around[:, len(stencil) // 2].copy()
        around[~(inside := around.min(axis=1) > -np.inf)] = 0
        gradient, curvature = around @ to_gradient, (around @ to_curvature).reshape(-1, size, size)
        # Absolute eigenvalues turn a saddle into a hill, so that every step leads upwards.
        bends, axes = np.linalg.eigh(curvature)
        step = np.matvec(axes, np.vecmat(gradient, axes) / np.maximum(np.abs(bends), 1e-3))
        promise = np.vecdot(gradient, step)
        found.curvature[active] = curvature
        found.converged[active] = inside & (promise < _CLOSE) & (bends[:, 0] > 0)
        # So near a clear summit, the step needs no trial.
        if (is_there := (promise < _CLOSE) & (bends[:, 0] > _CLEAR_BEND)).any():
            rows = active[is_there]
            found.point[rows] += step[is_there]
            found.value[rows] = (value + promise / 2)[is_there]
            if is_there.all():
                break
            active, here, step, promise = (
                part[~is_there] for part in (active, here, step, promise)
            )
        step /= np.abs(step).max(axis=1, keepdims=True, initial=1)
        trials = here[:, np.newaxis] + _STEP_LENGTHS * step[:, np.newaxis]
        values = evaluate(trials, active)
        best = np.arange(len(active)), values.argmax(axis=1)
        found.point[active], found.value[active] = trials[best], values[best]
        if not len(active := active[(promise > _SETTLED) & (best[1] > 0)]):
            break
    return found


@cache
def _stencil(size: int) -> tuple[Floats, Floats, Floats]:
    """Points around 0, and the weights that turn values there into a gradient and a curvature."""
    units = np.array([p for p in product((-1, 0, 1), repeat=size) if np.count_nonzero(p) <= 2])
    on_axis = np.count_nonzero(units, axis=1) == 1
    gradient = units * on_axis[:, np.newaxis] / (2 * _DIFFERENCE)
    hessian = np.einsum("pi,pj->pij", units, units) / 4
    diagonal = np.abs(units) * on_axis[:, np.newaxis] - 2 * ~units.any(axis=1, keepdims=True)
    hessian[:, np.arange(size), np.arange(size)] = diagonal
    return units * _DIFFERENCE, gradient, -hessian.reshape(len(units), -1) / _DIFFERENCE**2
