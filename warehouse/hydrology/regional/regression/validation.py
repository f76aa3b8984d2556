"""Fitting a model, testing it on gauges that it has not seen, and ranking the models."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from warehouse.hydrology.base import Floats, Ints
from warehouse.hydrology.regional.regression.models import Model
from warehouse.hydrology.regional.regression.sites import (
    DESIGN,
    Fit,
    Gauges,
    Prediction,
    Term,
    logarithm,
)

FOLDS = 7


@dataclass(frozen=True)
class Trial:
    """A model fitted to the gauges at `rows`, and what each fold's fit said of those left out."""

    model: Model
    rows: Ints
    observed_m3s: Floats
    fit: Fit
    fitted_m3s: Floats
    unseen: Prediction
    fold_terms: list[list[list[Term]]]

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


def trial(model: Model, gauges: Gauges) -> Trial:
    rows = np.flatnonzero(gauges.sites.have(model.needs))
    gauges, fold_of = gauges.take(rows), folds(len(rows))
    unseen, terms = np.empty((2, *gauges.floods_m3s.shape)), []
    for fold in range(FOLDS):
        fit = model.fit(gauges.take(fold_of != fold))
        unseen[:, fold_of == fold] = fit.predict(gauges.sites.take(fold_of == fold))
        terms.append(fit.terms())
    fit = model.fit(gauges)
    fitted = fit.predict(gauges.sites).floods_m3s
    return Trial(model, rows, gauges.floods_m3s, fit, fitted, Prediction(*unseen), terms)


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
