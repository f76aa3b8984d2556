"""Inverse-distance interpolation: Eqs. 1-3 of Hlavčová et al. (2005)."""

from functools import reduce

import numpy as np
from scipy.spatial.distance import cdist

from warehouse.hydrology.base import Floats

# A gauge on a cell takes nearly all of its weight, and the weight stays finite.
NEAREST_KM = 0.001


def basin_mean(
    values: Floats, gauges_km: Floats, cells_km: Floats, cell_areas: Floats, power: float
) -> Floats:
    """The area-weighted mean over the cells of each day's interpolated map.

    `values` has a row a day and a column a gauge. Weights follow the gauges that report on the
    day; a day with none is NaN.
    """
    closeness = np.maximum(cdist(cells_km, gauges_km), NEAREST_KM) ** -power
    shares = cell_areas / cell_areas.sum()
    reporting = np.isfinite(values)
    # Few distinct networks occur, so the maps collapse into one weight a gauge and network.
    networks, network_of_day = np.unique(reporting, axis=0, return_inverse=True)
    weights = np.full(networks.shape, np.nan)
    for row, network in enumerate(networks):
        if network.any():
            # Not matrix products, whose last digits depend on the number of threads.
            per_cell = shares / np.einsum("cg,g->c", closeness, network.astype(np.float64))
            weights[row] = network * np.einsum("c,cg->g", per_cell, closeness)
    # Gauge by gauge, since numpy's own order of summing depends on the array's size.
    return reduce(np.add, (np.where(reporting, values, 0) * weights[network_of_day]).T)
