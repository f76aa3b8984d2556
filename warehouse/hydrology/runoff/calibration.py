"""Evolutionary calibration on one part of the flow record."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.optimize import differential_evolution
from scipy.stats import qmc

from warehouse.hydrology.base import Days, Floats, NotApplicable
from warehouse.hydrology.runoff import criteria, model
from warehouse.hydrology.runoff.parameters import Range

POPULATION = 64
FEWEST_DAYS = 365


def choose_period(
    flow_dates: Days, start: np.datetime64 | None, end: np.datetime64 | None
) -> tuple[np.datetime64, np.datetime64]:
    """First and last day to score: by default, the first half of the days with a usable flow."""
    dates = flow_dates if start is None else flow_dates[flow_dates >= start]
    dates = dates[: len(dates) // 2] if end is None else dates[dates <= end]
    if len(dates) < FEWEST_DAYS:
        raise NotApplicable(
            f"the calibration period has {len(dates)} usable days and needs {FEWEST_DAYS}; a day "
            "needs flow, after a year of rain, temperature and evaporation without long gaps"
        )
    return dates[0], dates[-1]


def calibrate(
    forcing: model.Forcing,
    observed_mm: Floats,
    ranges: Sequence[Range],
    weights: Mapping[str, float],
    generations: int,
    rng: np.random.Generator,
) -> Floats:
    """The parameters of least loss by differential evolution. NaN days are not scored."""
    scored = np.isfinite(observed_mm)
    observed = observed_mm[scored]
    if np.ptp(observed) == 0:
        raise NotApplicable("the flow never changes during the calibration period")
    lower, upper = np.array(ranges, dtype=np.float64).T

    def parameters(position: Floats) -> Floats:
        return np.clip(lower + (upper - lower) * position, lower, upper)

    def losses(positions: Floats) -> Floats:
        flows = model.flows(parameters(positions.T), forcing)
        return criteria.loss(weights, observed, flows[scored])

    best = differential_evolution(
        losses,
        bounds=[(0, 1)] * len(lower),
        init=qmc.LatinHypercube(len(lower), rng=rng).random(POPULATION),
        strategy="randtobest1bin",
        mutation=(0.4, 0.9),
        recombination=0.9,
        maxiter=generations,
        tol=1e-6,
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=rng,
    )
    if best.fun >= criteria.WORST_LOSS:
        raise NotApplicable("no parameter set within the bounds gives a flow that can be scored")
    return parameters(best.x)
