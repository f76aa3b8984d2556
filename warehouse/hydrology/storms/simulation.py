"""Every storm under dry, normal and wet conditions, for one scenario."""

from dataclasses import dataclass

import numpy as np

from warehouse.hydrology.base import Floats
from warehouse.hydrology.storms import event_model, reservoir, scs
from warehouse.hydrology.storms.event_model import EventModel, Hydrographs
from warehouse.hydrology.storms.generator import Storms
from warehouse.hydrology.storms.mixtures import Floods

# Storms are run this many at a time, so that only their results take up memory.
CHUNK = 500
FURTHER_HOURS = (24, 120, 720)
NEGLIGIBLE_MM_AN_HOUR = 0.001


@dataclass(frozen=True)
class Catchment:
    """`baseflows` are for each condition. `pool` has rows of storage in mm and outflow in mm/h."""

    model: EventModel
    baseflows: Floats
    rain_factor: float = 1.0
    pool: Floats | None = None

    def flood(self, wetness: Floats, rain_mm: Floats, extra_hours: int = 0) -> Hydrographs:
        """With a reservoir, `total` is its outflow, followed until the pool has stopped rising."""
        baseflow = np.interp(wetness, scs.USUAL_WETNESS, self.baseflows)
        storms = self.model, rain_mm * self.rain_factor, wetness, baseflow
        if self.pool is None:
            return event_model.run(*storms, extra_hours)
        for longer in FURTHER_HOURS:
            found = event_model.run(*storms, extra_hours + longer)
            outflow = reservoir.route(found.total, found.step_hours, *self.pool)[0]
            if (found.total[:, -1] <= outflow[:, -1] + NEGLIGIBLE_MM_AN_HOUR).all():
                break
        return found._replace(total=outflow)

    def peaks_and_volumes(self, storms: Storms, most: int | None = None) -> tuple[Floods, Floods]:
        """In mm an hour, and in mm."""
        count = len(storms.totals_mm[:most])
        results = np.empty((2, len(scs.CONDITIONS), count))
        for first in range(0, count, CHUNK):
            rain_mm = storms.hyetographs(rows := slice(first, min(first + CHUNK, count)))
            for i, wetness in enumerate(storms.wetness):
                flood = self.flood(wetness[rows], rain_mm)
                results[:, i, rows] = flood.total.max(axis=1), flood.volume_mm
        return Floods(results[0], storms.per_year), Floods(results[1], storms.per_year)
