"""Fitting the event model to hourly floods, and scoring it on them."""

from collections.abc import Callable, Sequence

import numpy as np
import scipy
from scipy import optimize

from warehouse.hydrology.base import Floats
from warehouse.hydrology.storms import event_model
from warehouse.hydrology.storms.event_model import EventModel, Extension
from warehouse.hydrology.storms.floods import Flood

_TRIALS, _STARTS = 64, 4
# Lag, and the share of the flow that is left after a day. A day's fall cannot tell a slower one.
_TIMING = [(0.4, 30), (0.001, 0.9)]
# Curve number, abstraction ratio and recession threshold.
_PAPER = [(30, 99), (0, 0.4), (0, 0.9)]
# In the order of Extension.
_EXTENSION = [(2, 600), (0.1, 100), (0.05, 1), (1, 50), (0, 0.9)]


class Sample:
    """Floods padded to one length, so that the model runs them together."""

    def __init__(self, floods: Sequence[Flood], rain_mm: Floats, flow: Floats) -> None:
        self.hours = max(flood.stop - flood.start for flood in floods)
        self.rain_mm = np.zeros((len(floods), self.hours))
        self.observed = np.full(self.rain_mm.shape, np.nan)
        for row, (start, _, stop, _) in enumerate(floods):
            self.rain_mm[row, : stop - start] = rain_mm[start:stop]
            self.observed[row, : stop - start] = flow[start:stop]
        self.wetness = np.array([flood.wetness for flood in floods])
        self.variance = np.nanvar(self.observed, axis=1)
        high = (1 + self.observed / np.nanmean(self.observed, axis=1, keepdims=True)) / 2
        squares = self.variance * np.isfinite(self.observed).sum(axis=1)
        self._weights = np.sqrt(high / squares[:, np.newaxis])

    def simulated(self, model: EventModel) -> Floats:
        flood = event_model.run(model, self.rain_mm, self.wetness, self.observed[:, 0])
        hourly = event_model.hourly_means(flood, self.hours)
        return np.where(np.isnan(self.observed), np.nan, hourly)

    def errors(self, model: EventModel) -> tuple[Floats, Floats]:
        """Each flood's relative error in its peak and in its volume."""
        simulated = self.simulated(model)
        return (
            np.nanmax(simulated, axis=1) / np.nanmax(self.observed, axis=1) - 1,
            np.nansum(simulated, axis=1) / np.nansum(self.observed, axis=1) - 1,
        )

    def nse(self, model: EventModel) -> Floats:
        return 1 - np.nanmean((self.simulated(model) - self.observed) ** 2, axis=1) / self.variance

    def misses(self, model: EventModel) -> Floats:
        """Their squares sum to the floods' peak-weighted errors, each over its flood's spread."""
        misses = np.nan_to_num((self.simulated(model) - self.observed) * self._weights)
        # The sum of the errors, not of their squares, so that no flood outweighs the others.
        return (misses / (np.square(misses).sum(axis=1, keepdims=True) + 1e-12) ** 0.25).ravel()


def paper_model(sample: Sample, rng: np.random.Generator) -> EventModel:
    def model(lag: float, recession: float, *losses: float) -> EventModel:
        curve_number, ratio, threshold = losses
        return EventModel(curve_number, lag, ratio, recession, threshold)

    return _best(model, [*_TIMING, *_PAPER], sample, rng)


def extended_model(sample: Sample, paper: EventModel, rng: np.random.Generator) -> EventModel:
    """It keeps the paper's losses, for scenarios to start from."""

    def model(lag: float, recession: float, *losses: float) -> EventModel:
        return paper.extended(lag, recession, Extension(*losses))

    return _best(model, [*_TIMING, *_EXTENSION], sample, rng)


def _best(
    model: Callable[..., EventModel],
    ranges: Sequence[tuple[float, float]],
    sample: Sample,
    rng: np.random.Generator,
) -> EventModel:
    """The best of many scattered trials are refined. A range above zero is searched in ratios."""
    low, high = np.array(ranges, np.float64).T

    def at(point: Floats) -> EventModel:
        in_ratios = low * (high / np.maximum(low, 1e-9)) ** point
        return model(*np.where(low > 0, in_ratios, high * point).clip(low, high).tolist())

    def misses(point: Floats) -> Floats:
        return sample.misses(at(point))

    trials = scipy.stats.qmc.Sobol(len(ranges), rng=rng).random(_TRIALS)
    starts = sorted(trials, key=lambda point: np.square(misses(point)).sum())[:_STARTS]
    fits = (
        optimize.least_squares(misses, start, bounds=(0, 1), ftol=1e-4, max_nfev=40)
        for start in starts
    )
    return at(min(fits, key=lambda fit: fit.cost).x)
