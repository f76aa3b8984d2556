"""Which descriptors the gauges can say anything about."""

from collections.abc import Sequence

import numpy as np

from warehouse.hydrology.base import Floats
from warehouse.hydrology.regional.regression.sites import Sites, logarithm

LEAST_KNOWN_SHARE = 0.5
# A descriptor whose variance the others explain but for this share adds only noise.
LEAST_OWN_VARIANCE = 1e-3


def informative(gauged: Sites) -> Sites:
    """Without descriptors that are constant, or that most gauges lack."""
    kept = {
        name: values
        for name, values in gauged.descriptors.items()
        if np.isfinite(values).mean() >= LEAST_KNOWN_SHARE and varies(values)
    }
    return Sites(kept, gauged.positions_km)


def varies(values: Floats) -> bool:
    known = values[np.isfinite(values)]
    return bool(len(known) and np.ptp(known) > 1e-9 * np.abs(known).max())


def independent(gauged: Sites, wanted: Sequence[str]) -> tuple[str, ...]:
    """In order, those that are not collinear with the ones before them."""
    kept: list[str] = []
    for name in wanted:
        complete = gauged.take(gauged.have([*kept, name]))
        matrices = map(complete.matrix, gauged.variants([*kept, name]))
        if all(map(_last_adds_something, matrices)):
            kept.append(name)
    return tuple(kept)


def _last_adds_something(values: Floats) -> bool:
    if not all(map(varies, values.T)):
        return False
    logged = np.where((values > 0).all(axis=0), logarithm(values), values)
    return min(_own_variance(values), _own_variance(logged)) > LEAST_OWN_VARIANCE


def _own_variance(values: Floats) -> float:
    scaled = (values - values.mean(axis=0)) / values.std(axis=0)
    others, last = scaled[:, :-1], scaled[:, -1]
    return float(np.var(last - others @ np.linalg.lstsq(others, last)[0]))
