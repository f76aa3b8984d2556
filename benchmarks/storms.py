"""Time and memory of the multi-event simulation, for ten times the storms too."""

import time
import tracemalloc

import numpy as np

from benchmarks.shared.tables import print_table
from warehouse.hydrology.frequency.distributions import Curve
from warehouse.hydrology.storms import generator
from warehouse.hydrology.storms.event_model import EventModel
from warehouse.hydrology.storms.simulation import Catchment


def measure(count: int) -> tuple[str, ...]:
    catchment = Catchment(EventModel(75, 1.5, recession_threshold=0.2), np.full(3, 0.05))
    rain = Curve("weibull3", (23, 36, 1.7))
    storms = generator.one_a_year(rain, count, np.random.default_rng(0))
    tracemalloc.start()
    started = time.perf_counter()
    results = catchment.peaks_and_volumes(storms)
    seconds = time.perf_counter() - started
    beyond = tracemalloc.get_traced_memory()[1] - sum(found.values.nbytes for found in results)
    tracemalloc.stop()
    return f"{3 * count:,}", f"{seconds:.2f}", f"{beyond / 1e6:.1f}"


def main() -> None:
    header = ("Hydrographs", "Seconds", "MB beyond the results")
    print_table(header, map(measure, (10_000, 100_000)))
