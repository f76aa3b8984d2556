"""Every storm under dry, normal and wet conditions, for one scenario."""

from dataclasses import dataclass

import numpy as np

from warehouse.hydrology.base import Floats
from warehouse.hydrology.storms import event_model, reservoir, scs
from warehouse.hydrology.storms.event_model import EventModel, Hydrographs
from warehouse.hydrology.storms.generator import Storms

# Storms are run this many at a time, so that only their results take up memory.
CHUNK = 500
DRAIN_HOURS = 24


@dataclass(frozen=True)
class Catchment:
    """`baseflows` are for each condition. `pool` has rows of storage in mm and outflow in mm/h."""

    model: EventModel
    baseflows: Floats
    rain_factor: float = 1.0
    pool: Floats | None = None

    def flood(self, condition: str, rain_mm: Floats) -> Hydrographs:
        """With a reservoir, `total` is its outflow."""
        baseflow = np.full(len(rain_mm), self.baseflows[scs.CONDITIONS.index(condition)])
        drain = 0 if self.pool is None else DRAIN_HOURS
        found = event_model.run(
            self.model.when(condition), rain_mm * self.rain_factor, baseflow, drain
        )
        if self.pool is None:
            return found
        return found._replace(total=reservoir.route(found.total, found.step_hours, *self.pool)[0])

    def peaks_and_volumes(self, storms: Storms) -> Floats:
        """As (peak or volume, condition, storm): mm an hour, and mm of direct runoff."""
        count = len(storms.totals_mm)
        results = np.empty((2, len(scs.CONDITIONS), count))
        for first in range(0, count, CHUNK):
            rain_mm = storms.hyetographs(rows := slice(first, first + CHUNK))
            for i, condition in enumerate(scs.CONDITIONS):
                step_hours, direct, total = self.flood(condition, rain_mm)
                results[:, i, rows] = total.max(axis=1), direct.sum(axis=1) * step_hours
        return results
