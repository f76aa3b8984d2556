"""From hourly rain to a flood: curve-number losses, a unit hydrograph and a receding baseflow.

Flows are depths over the basin in mm an hour. Arrays have a row a storm.
"""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from warehouse.hydrology.base import Floats
from warehouse.hydrology.storms import scs


class EventModel(NamedTuple):
    """The paper's five parameters, for normal antecedent conditions."""

    curve_number: float
    lag_hours: float
    abstraction_ratio: float = scs.STANDARD_ABSTRACTION
    recession_per_day: float = 0.5
    recession_threshold: float = 0.0

    def with_curve_number(self, curve_number: float) -> "EventModel":
        """The lag changes with it."""
        stretch = scs.lag_factor(curve_number) / scs.lag_factor(self.curve_number)
        return self._replace(curve_number=curve_number, lag_hours=self.lag_hours * stretch)

    def when(self, condition: str) -> "EventModel":
        return self.with_curve_number(scs.curve_number_when(condition, self.curve_number))


class Hydrographs(NamedTuple):
    """`direct` is the rain's own runoff; `total` includes the baseflow."""

    step_hours: float
    direct: Floats
    total: Floats


def run(
    model: EventModel, rain_mm: Floats, initial_flow: Floats, extra_hours: int = 0
) -> Hydrographs:
    """Runs until all of the runoff has left, and then for `extra_hours`."""
    steps = scs.steps_per_hour(model.lag_hours)
    fallen = np.cumsum(np.repeat(rain_mm / steps, steps, axis=1), axis=1)
    runoff = scs.runoff_mm(fallen, model.curve_number, model.abstraction_ratio)
    response = scs.unit_hydrograph(model.lag_hours, 1 / steps)
    tail = ((0, 0), (0, len(response) + extra_hours * steps))
    direct = lfilter(response * steps, 1, np.pad(np.diff(runoff, prepend=0), tail))
    decay = model.recession_per_day ** (np.arange(direct.shape[1]) / (24 * steps))
    total = direct + np.multiply.outer(initial_flow, decay)
    return Hydrographs(1 / steps, direct, _receding(total, decay, model.recession_threshold))


def hourly_means(hydrographs: Hydrographs, hours: int) -> Floats:
    steps = round(1 / hydrographs.step_hours)
    return hydrographs.total[:, : hours * steps].reshape(-1, hours, steps).mean(axis=2)


def _receding(flow: Floats, decay: Floats, threshold: float) -> Floats:
    """Once the flood has fallen to `threshold` times its peak, it falls no faster than baseflow."""
    level = threshold * flow.max(axis=1, keepdims=True)
    after_peak = np.arange(flow.shape[1]) > flow.argmax(axis=1)[:, np.newaxis]
    receding = np.logical_or.accumulate(after_peak & (flow < level), axis=1)
    return np.maximum(flow, receding * level * decay[np.cumsum(receding, axis=1) - 1])
