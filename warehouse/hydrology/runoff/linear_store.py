"""A store that loses a fixed share of its water in each step."""

import numpy as np
from numba import njit

from warehouse.hydrology.base import Floats


def stored(inflow: Floats, time_constant_steps: float) -> Floats:
    """What it holds at the end of each step, if it starts empty."""
    return fading_sum(
        np.require(inflow, np.float64, ("C", "WRITEABLE")), np.exp(-1 / time_constant_steps)
    )


@njit(cache=True, nogil=True)
def fading_sum(values: Floats, kept_share: float) -> Floats:
    """SciPy's `lfilter` does the same, but takes every process a second to import."""
    sums, held = np.empty(len(values)), 0.0
    for step, value in enumerate(values):
        sums[step] = held = value + kept_share * held
    return sums
