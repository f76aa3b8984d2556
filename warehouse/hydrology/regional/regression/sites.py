"""Basins as the regressions see them, and what every fitted model answers."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from warehouse.hydrology.base import Bools, Floats, Ints
from warehouse.hydrology.frequency.distributions import DESIGN_PERIODS_YEARS

AREA, SLOPE, SHAPE, CURVE_NUMBER = "area_km2", "slope_pct", "shape_factor", "curve_number"
RAIN = "design rain"  # stands for rain_10yr_mm and the like, whichever suits the flood
# The floods that are fitted. The mean annual flood comes last, under its usual return period.
PERIODS: tuple[float, ...] = (*DESIGN_PERIODS_YEARS, 2.33)
TARGETS = (*(f"q{period}" for period in DESIGN_PERIODS_YEARS), "index_flood")
DESIGN: slice = slice(0, -1)
INDEX: slice = slice(-1, None)


def rain_name(period: float) -> str:
    return f"rain_{period:g}yr_mm"


def rain_periods(names: Iterable[str]) -> dict[str, int]:
    """The descriptors that are design rain, with their return periods."""
    matches = (re.fullmatch(r"rain_([1-9]\d*)yr_mm", name) for name in names)
    return {match[0]: int(match[1]) for match in matches if match}


@dataclass(frozen=True)
class Sites:
    """Descriptors, and positions in km with a row a site. What is unknown is NaN."""

    descriptors: Mapping[str, Floats]
    positions_km: Floats

    def __len__(self) -> int:
        return len(self.positions_km)

    def take(self, rows: Bools | Ints) -> "Sites":
        return Sites({n: v[rows] for n, v in self.descriptors.items()}, self.positions_km[rows])

    def names(self, wanted: Sequence[str], period: float) -> list[str]:
        """With RAIN replaced by the design rain of the nearest return period."""
        if RAIN not in wanted:
            return list(wanted)
        rains = rain_periods(self.descriptors)
        nearest = min(rains, key=lambda name: abs(np.log(rains[name] / period)), default=RAIN)
        return [nearest if name == RAIN else name for name in wanted]

    def variants(self, wanted: Sequence[str]) -> set[tuple[str, ...]]:
        """The different `names` that the return periods have."""
        return {tuple(self.names(wanted, period)) for period in PERIODS}

    def matrix(self, names: Sequence[str]) -> Floats:
        unknown = np.full(len(self), np.nan)
        return np.column_stack([self.descriptors.get(name, unknown) for name in names])

    def have(self, wanted: Sequence[str]) -> Bools:
        """Which sites have these descriptors, for every return period."""
        known = [np.isfinite(self.matrix(names)) for names in self.variants(wanted)]
        return np.all(known, axis=(0, 2))


@dataclass(frozen=True)
class Gauges:
    """Sites with floods: a column for each of PERIODS, all above zero."""

    sites: Sites
    floods_m3s: Floats
    years: Floats

    @classmethod
    def of(cls, sites: Sites, floods_m3s: Floats, years: Floats) -> "Gauges":
        """A record of historical floods alone counts as a short one."""
        return cls(sites, floods_m3s, years.clip(min=5))

    def __len__(self) -> int:
        return len(self.years)

    def take(self, rows: Bools | Ints) -> "Gauges":
        return Gauges(self.sites.take(rows), self.floods_m3s[rows], self.years[rows])


class Term(NamedTuple):
    term: str
    role: str
    coefficient: float
    standard_error: float = np.nan


class Prediction(NamedTuple):
    """A row a site and a column a return period. NaN where the model cannot be applied."""

    floods_m3s: Floats
    log_error: Floats
    """The standard error of the flood's natural logarithm."""


class Fit(Protocol):
    def predict(self, sites: Sites) -> Prediction: ...

    def terms(self) -> list[list[Term]]:
        """The coefficients for each return period, if the model has any."""


def logarithm(values: Floats) -> Floats:
    """NaN where there is none."""
    return np.log(np.where(values > 0, values, np.nan))


def exponential(values: Floats) -> Floats:
    """NaN where it is beyond all reason, and might overflow."""
    return np.exp(np.where(np.abs(values) < 100, values, np.nan))
