"""Holding years out of a region, to score its methods on floods that none of them has seen.

Neighbouring gauges share their storms, so the same calendar years are held out at all of them.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import Floats, Ints, NotApplicable
from warehouse.hydrology.frequency.distributions import DESIGN_PERIODS_YEARS
from warehouse.hydrology.regional import sites

FOLDS = range(3)
FEWEST_GAUGES = 5
SMALLEST = 0.01  # of the mean flood: keeps the logarithm of a dry year finite
_FEWEST_POOLED_YEARS = 6
CHANCES = 1 - 1 / np.array(DESIGN_PERIODS_YEARS)


@dataclass(frozen=True)
class Record:
    """Annual maxima in order of time."""

    years: Ints
    maxima: Floats

    @cached_property
    def mean(self) -> float:
        return self.maxima.mean()

    def split(self, fold: int) -> tuple[Floats, Floats]:
        """Those that may be seen, and those of every third year."""
        return self._splits[fold]

    @cached_property
    def _splits(self) -> list[tuple[Floats, Floats]]:
        held_out = (self.years % len(FOLDS) == fold for fold in FOLDS)
        return [(self.maxima[~rows], self.maxima[rows]) for rows in held_out]

    def can_show(self, years: int) -> bool:
        return all(len(seen) >= max(years, 1) and len(rest) for seen, rest in self._splits)

    @cached_property
    def seen(self) -> dict[int, sites.Site]:
        """Its L-moments in each fold that leaves it enough years."""
        found = {}
        for fold in FOLDS:
            with suppress(NotApplicable):
                found[fold] = sites.describe(self.split(fold)[0], _FEWEST_POOLED_YEARS)
        return found

    @cached_property
    def totals(self) -> Floats:
        """A row a fold: its years with flow and without, and the first times each of the RATIOS."""
        found = np.zeros((len(FOLDS), 2 + len(sites.RATIOS)))
        for fold, (years, zero_years, _, *ratios) in self.seen.items():
            found[fold] = years, zero_years, *(years * ratio for ratio in ratios)
        return found


@dataclass(frozen=True)
class Group:
    """One is shared by all the basins that it serves, so a large one is added up only once."""

    records: Sequence[Record]

    @cached_property
    def totals(self) -> Floats:
        return np.sum([record.totals for record in self.records], axis=0)


class Pool(NamedTuple):
    """A gauge and its pooling group. The group's record of the same gauge is `left_out`."""

    own: Record
    group: Group
    left_out: Record | None = None

    def seen(self, fold: int) -> list[sites.Site]:
        others = (record for record in self.group.records if record is not self.left_out)
        return [other.seen[fold] for other in others if fold in other.seen]

    @property
    def totals(self) -> Floats:
        return self.group.totals - (self.left_out.totals if self.left_out else 0)


def side_by_side(records: Sequence[Record]) -> Floats:
    """Maxima as (year, gauge), with NaN gaps."""
    years = np.unique(np.concatenate([record.years for record in records]))
    found = np.full((len(years), len(records)), np.nan)
    for column, record in zip(found.T, records, strict=True):
        np.fmax.at(column, years.searchsorted(record.years), record.maxima)
    return found


def quantile_scores(floods: Floats, maxima: Sequence[Floats], floors: Floats) -> Floats:
    """The pinball loss of logarithms, which the true quantiles minimise.

    `floods` is (gauge, estimate, period of DESIGN_PERIODS_YEARS), and the scores are the same.
    Each gauge has its own `maxima` and floor.
    """
    counts = np.array([len(own) for own in maxima])
    observed = np.log(np.maximum(np.concatenate(maxima), floors.repeat(counts)))
    estimated = np.log(np.maximum(floods, floors[:, np.newaxis, np.newaxis]))
    above = observed[:, np.newaxis, np.newaxis] - estimated.repeat(counts, axis=0)
    sums = np.add.reduceat(above * (CHANCES - (above < 0)), counts.cumsum() - counts)
    return sums / counts[:, np.newaxis, np.newaxis]
