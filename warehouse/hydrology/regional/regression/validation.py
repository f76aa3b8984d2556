"""Fitting a model, testing it on gauges that it has not seen, and ranking the models."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from warehouse.hydrology.base import Bools, Floats, Ints
from warehouse.hydrology.regional.regression.gaussian_process import Process
from warehouse.hydrology.regional.regression.models import Model
from warehouse.hydrology.regional.regression.power_law import PowerLaw
from warehouse.hydrology.regional.regression.sites import (
    DESIGN,
    INDEX,
    Fit,
    Gauges,
    Prediction,
    Sites,
    exponential,
    logarithm,
)

FOLDS = 7


@dataclass(frozen=True)
class Trial:
    """All that a model says, fitted to the gauges at `rows`. It is plain numbers, to be stored."""

    model: Model
    rows: Ints
    observed_m3s: Floats
    unseen: Prediction
    """At each of those gauges, by the fold that left it out."""
    at_sites: Prediction
    apart: Prediction
    """The sites' index floods, each without its own gauge. NaN for a shifted function."""

    @property
    def log_misses(self) -> Floats:
        return logarithm(self.unseen.floods_m3s / self.observed_m3s)

    @property
    def errors_to_limit(self) -> Floats:
        """Student's t for 90%, widened if the model missed by more than it expected to."""
        ratios = self.log_misses / self.unseen.log_error.clip(min=1e-9)
        widening = np.sqrt(np.nanmean(ratios**2, axis=0)).clip(min=1)
        return widening * special.stdtrit(len(self.rows) - (self.model.parameters or 1), 0.95)


def folds(count: int) -> Ints:
    """At random, but always the same."""
    return np.random.default_rng(0).permutation(count) % FOLDS


def fold_fits(model: Model, gauges: Gauges) -> Iterator[tuple[Bools, Fit]]:
    """The gauges that each fold leaves out, and its fit to the others."""
    fold_of = folds(len(gauges))
    return ((fold_of == fold, model.fit(gauges.take(fold_of != fold))) for fold in range(FOLDS))


def trial(model: Model, gauges: Gauges, sites: Sites, gauge_rows: Ints) -> Trial:
    """The gauges are among the `sites`, at `gauge_rows`."""
    gauges = gauges.take(rows := model.rows(gauges))
    unseen = np.empty((2, *gauges.floods_m3s.shape))
    for left_out, fit in fold_fits(model, gauges):
        unseen[:, left_out] = fit.predict(gauges.sites.take(left_out))
    fit = model.fit(gauges)
    at_sites, apart = fit.predict(sites), np.full((2, len(sites), 1), np.nan)
    if isinstance(fit, PowerLaw | Process):
        logs, errors = fit.left_out(gauges, -1)
        apart[:] = np.array(at_sites)[..., INDEX]
        apart[:, gauge_rows[rows], 0] = exponential(logs), errors
    return Trial(model, rows, gauges.floods_m3s, Prediction(*unseen), at_sites, Prediction(*apart))


def ranked(trials: Sequence[Trial], targets: slice = DESIGN) -> list[Trial]:
    """Best first, by squared log error over the targets; none that gave no flood somewhere.

    Models may rest on different gauges, so each is measured against the first, which has them
    all, on its own gauges.
    """
    baseline = trials[0].log_misses[:, targets] ** 2

    def error(one: Trial) -> float:
        return float(
            np.mean(one.log_misses[:, targets] ** 2) / max(baseline[one.rows].mean(), 1e-18)
        )

    return sorted((one for one in trials if np.isfinite(error(one))), key=error)
