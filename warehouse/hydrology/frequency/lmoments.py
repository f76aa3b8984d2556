"""Sample L-moments and moments along the last axis, so that many samples go at once."""

import numpy as np

from warehouse.hydrology.base import Floats

# Shifted Legendre polynomials: each L-moment from the probability-weighted moments.
_WEIGHTS = np.array([[1, 0, 0, 0], [-1, 2, 0, 0], [1, -6, 6, 0], [-1, 12, -30, 20]])


def sample_lmoments(values: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Unbiased l1 and l2, and the ratios t3 and t4 (Hosking and Wallis 1997). Needs four values."""
    n = values.shape[-1]
    steps = [(np.arange(n) - r) / (n - 1 - r) for r in range(3)]
    by_rank = _WEIGHTS @ np.cumprod([np.full(n, 1 / n), *steps], axis=0)
    l1, l2, l3, l4 = np.einsum("rn,...n->r...", by_rank, np.sort(values))
    return l1, l2, l3 / l2, l4 / l2


def sample_moments(values: Floats) -> tuple[Floats, Floats, Floats]:
    """Mean, standard deviation and skewness, with the corrections for size of Bulletin 17C."""
    n, mean, deviation = values.shape[-1], values.mean(axis=-1), values.std(axis=-1, ddof=1)
    cubes = ((values - mean[..., np.newaxis]) ** 3).sum(axis=-1)
    return mean, deviation, n * cubes / ((n - 1) * (n - 2) * deviation**3)
