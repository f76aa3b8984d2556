"""Scoring many parameter sets against one flow record, on a second core if one is free."""

import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor
from typing import ClassVar, Self

import numpy as np

from warehouse.hydrology.base import Floats, NotApplicable
from warehouse.hydrology.runoff import kernel, model
from warehouse.hydrology.runoff.criteria import Fit

YEAR_DAYS = 365


def cores() -> int:
    """Those that this process may use. A worker process has siblings on the others."""
    if multiprocessing.current_process().name != "MainProcess":
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Scorer:
    """A context in which parameter sets are scored. Days whose flow is NaN do not count.

    A year is a run of about 365 scored days. Lanes never meet, so threads change no result.
    """

    _at_work: ClassVar[set["Scorer"]] = set()

    def __init__(self, forcing: model.Forcing, observed_mm: Floats) -> None:
        if len(observed_mm) != len(forcing.pet_mm):  # compiled code checks no bounds
            raise ValueError("the flow and the weather must cover the same days")
        scored = np.flatnonzero(np.isfinite(observed_mm))
        observed = observed_mm[scored]
        if np.ptp(observed) == 0:
            raise NotApplicable("the flow never changes during the calibration period")
        years = np.array_split(scored, max(round(len(scored) / YEAR_DAYS), 1))
        ends_year = np.isin(np.arange(len(observed_mm)), [year[-1] for year in years])
        flood = np.mean([observed_mm[year].max() for year in years])

        self._zones = len(forcing.zone_shares)
        self._record = (model.weather(forcing), observed_mm.astype(np.float64), ends_year)
        self._gauge = (observed.mean(), observed.var(), flood)
        self._counts = np.full((kernel.TOTALS, 1), len(scored))
        self._counts[kernel.FLOODS] = len(years)
        self._helper = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        self._at_work.add(self)
        return self

    def __exit__(self, *_: object) -> None:
        self._at_work.remove(self)
        self._helper.shutdown()

    def __call__(self, parameter_sets: Floats) -> Fit:
        half = len(parameter_sets) // 2
        if half >= kernel.LANES and len(self._at_work) < cores():
            theirs = self._helper.submit(self._totals, parameter_sets[half:])
            totals = np.hstack((self._totals(parameter_sets[:half]), theirs.result()))
        else:
            totals = self._totals(parameter_sets)
        return Fit(*self._gauge, *totals / self._counts)

    def _totals(self, sets: Floats) -> Floats:
        sets = np.array(sets, np.float64, order="C")
        return kernel.score(sets, model.cold_start(sets, self._zones), *self._record)
