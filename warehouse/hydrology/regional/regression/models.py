"""The models that a set of gauges can support."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import Ints
from warehouse.hydrology.regional.regression import (
    descriptors,
    gaussian_process,
    power_law,
    shifted,
)
from warehouse.hydrology.regional.regression.sites import (
    AREA,
    CURVE_NUMBER,
    PERIODS,
    RAIN,
    SHAPE,
    SLOPE,
    Fit,
    Gauges,
    Sites,
    rain_periods,
)

FEWEST_GAUGES, FEWEST_IN_REGION, FEWEST_FOR_PROCESS = 10, 20, 20
GAUGES_PER_PARAMETER = 4
GAUSSIAN_PROCESS, POWER_LAW_ALL = "gaussian_process", "power_law_all"

_SYMBOLS = {AREA: "a", RAIN: "p", SLOPE: "s", SHAPE: "sf", CURVE_NUMBER: "cn"}
# The paper's five, after area alone, which any site can fall back on.
_SUBSETS = (
    (AREA,),
    (AREA, RAIN),
    (AREA, RAIN, SLOPE),
    (AREA, RAIN, SLOPE, CURVE_NUMBER),
    (AREA, RAIN, SLOPE, SHAPE),
    (AREA, RAIN, SLOPE, SHAPE, CURVE_NUMBER),
)


class Model(NamedTuple):
    name: str
    needs: tuple[str, ...]
    parameters: int | None
    """With the intercept. A Gaussian process has no such count."""
    fit: Callable[[Gauges], Fit]

    @property
    def is_shifted(self) -> bool:
        return self.name.startswith("shifted")

    def rows(self, gauges: Gauges) -> Ints:
        """The gauges that have its descriptors."""
        return np.flatnonzero(gauges.sites.have(self.needs))


def _name(form: str, subset: tuple[str, ...]) -> str:
    return "_".join((form, *(_SYMBOLS[name] for name in subset)))


NAMES = (
    GAUSSIAN_PROCESS,
    POWER_LAW_ALL,
    *(
        _name(form, (AREA, *others))
        for form in ("power_law", "shifted")
        for count in range(len(_SYMBOLS))
        for others in combinations(list(_SYMBOLS)[1:], count)
    ),
)


def supported(gauged: Sites, with_process: bool) -> list[Model]:
    """Those with enough gauges, simplest first. The descriptors must be `informative`."""
    found = [
        model
        for model in _equations(gauged)
        if gauged.have(model.needs).sum()
        >= max(FEWEST_GAUGES, GAUGES_PER_PARAMETER * (model.parameters or 0))
    ]
    if with_process and len(gauged) >= FEWEST_FOR_PROCESS:
        fit = partial(gaussian_process.fit, list(gauged.descriptors))
        found.append(Model(GAUSSIAN_PROCESS, (AREA,), None, fit))
    return found


def _equations(gauged: Sites) -> Iterator[Model]:
    unlogged = {name for name, values in gauged.descriptors.items() if (values <= 0).any()}
    subsets = dict.fromkeys(descriptors.independent(gauged, subset) for subset in _SUBSETS)
    for subset in subsets:
        fit = partial(power_law.fit, subset, unlogged)
        yield Model(_name("power_law", subset), subset, 1 + len(subset), fit)
    for subset in subsets:
        if all(unlogged.isdisjoint(gauged.names(subset, period)) for period in PERIODS):
            curves = partial(shifted.fit, subset)
            yield Model(_name("shifted", subset), subset, 2 + 3 * len(subset), curves)
    others = sorted(gauged.descriptors.keys() - _SYMBOLS - rain_periods(gauged.descriptors).keys())
    every = descriptors.independent(gauged, [*_SYMBOLS, *others])
    yield Model(POWER_LAW_ALL, every, 1 + len(every), partial(power_law.fit, every, unlogged))
