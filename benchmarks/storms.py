"""Time and memory of the multi-event simulation, for ten times the storms too.

python -m benchmarks.storms
"""

import time
import tracemalloc

import numpy as np

from warehouse.hydrology.frequency.distributions import Curve
from warehouse.hydrology.storms import generator
from warehouse.hydrology.storms.event_model import EventModel
from warehouse.hydrology.storms.simulation import Catchment


def main() -> None:
    catchment = Catchment(EventModel(75, 1.5, recession_threshold=0.2), np.full(3, 0.05))
    rain = Curve("weibull3", (23, 36, 1.7))
    for count in (10_000, 100_000):
        storms = generator.draw(rain, np.empty((0, 2)), count, np.random.default_rng(0))
        tracemalloc.start()
        started = time.perf_counter()
        results = catchment.peaks_and_volumes(storms)
        seconds, beyond = (
            time.perf_counter() - started,
            tracemalloc.get_traced_memory()[1] - results.nbytes,
        )
        tracemalloc.stop()
        print(
            f"{3 * count:,} hydrographs: {seconds:.2f} s, {beyond / 1e6:.1f} MB beyond the results"
        )


if __name__ == "__main__":
    main()
