"""The generalised Pareto family, which is a candidate for regions but not for single gauges."""

import numpy as np

from warehouse.hydrology.base import Floats
from warehouse.hydrology.frequency.families import Three, _Generalised


class Pareto(_Generalised):
    shapes, moment_shapes = (-0.95, 5.0), (-0.33, 5.0)

    def _y_quantile(self, p: Floats) -> Floats:
        return -np.log1p(-p)

    def _y_cdf(self, y: Floats) -> Floats:
        return -np.expm1(-np.maximum(y, 0))

    def _y_log_density(self, y: Floats) -> Floats:
        return np.where(y < 0, -np.inf, -y)

    def _mean_exp(self, k: Floats) -> Floats:
        return 1 / (1 + k)

    def lmoments(self, shape: Floats) -> Three:
        mean = self._mean_exp(shape)
        return mean, mean / (2 + shape), (1 - shape) / (3 + shape)
