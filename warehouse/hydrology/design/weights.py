"""How far the region is let into a gauge's fit: as far as that does better in held-out years."""

from collections.abc import Sequence
from contextlib import suppress
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy import special

from warehouse.hydrology.base import Floats, NotApplicable
from warehouse.hydrology.design.region import RegionalGrowth
from warehouse.hydrology.frequency.distributions import DESIGN_PERIODS_YEARS
from warehouse.hydrology.frequency.evidence import curves, posterior
from warehouse.hydrology.regional import held_out
from warehouse.hydrology.regional.held_out import FOLDS, Pool

WEIGHTS = (0, 0.5, 1, 2)
RECORD_YEARS = 15
MOST_GAUGES = 100
_POINTS = 1024


class Trial(NamedTuple):
    weight: float
    gauges: int
    score_ratio: float
    standard_error: float
    support: float


def compare(pools: Sequence[Pool]) -> list[Trial]:
    """A weight's support falls with its distance from the best, in standard errors.

    So no weight is ever switched to. Without trials they all count alike.
    """
    long = [pool for pool in pools if pool.own.can_show(RECORD_YEARS)]
    long.sort(key=lambda pool: (len(pool.own.years), pool.own.maxima.min()))
    found = []
    for pool in long[:: max(ceil(len(long) / MOST_GAUGES), 1)]:
        with suppress(NotApplicable):
            found.append(np.mean([_scores(pool, fold) for fold in FOLDS], axis=0))
    if (count := len(found)) < held_out.FEWEST_GAUGES:
        return [Trial(weight, 0, np.nan, np.nan, 1 / len(WEIGHTS)) for weight in WEIGHTS]
    # Each return period counts equally.
    scores = (np.array(found) / np.mean(found, axis=0)[0]).mean(axis=2)
    behind = scores - scores[:, [scores.mean(axis=0).argmin()]]
    errors = behind.std(axis=0, ddof=1) / np.sqrt(count)
    support = special.softmax(-((behind.mean(axis=0) / errors.clip(1e-12)) ** 2) / 2)
    rows = zip(WEIGHTS, scores.mean(axis=0), errors, support, strict=True)
    return [Trial(weight, count, *figures) for weight, *figures in rows]


def _scores(pool: Pool, fold: int) -> Floats:
    """A row a weight."""
    seen, rest = pool.own.split(fold)
    curves.require_enough(sample := posterior.Sample.of(seen[-RECORD_YEARS:]), RECORD_YEARS)
    if (region := RegionalGrowth.of(pool.seen(fold))) is None or not seen.all():
        raise NotApplicable("the region does not apply")
    alone, floor = posterior.fit(sample, points=_POINTS), held_out.SMALLEST * seen.mean()
    floods = alone.floods(DESIGN_PERIODS_YEARS)
    means = [floods @ alone.given(region.prior(weight)).weights for weight in WEIGHTS]
    return held_out.quantile_scores(np.array([means]), [rest], np.array([floor]))[0]
