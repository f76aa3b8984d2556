"""Turning the model's flow into the gauge's: by their quantiles, and by the last observed error."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from warehouse.hydrology.base import LIMIT_SIGMAS, Floats, Ints, NotApplicable
from warehouse.hydrology.frequency.distributions import DESIGN_PERIODS_YEARS, Curve
from warehouse.hydrology.warning.statistics import quantile

# An older reading is not used.
LONGEST_LEAD_DAYS = 16
FEWEST_DAYS = 100
_SHARES = np.array([*np.linspace(0, 0.98, 50), 0.99, 0.995, 0.998, 0.999])
# Errors are told apart for low, middling, high and flood flows.
_CLASS_SHARES = (0, 0.5, 0.9, 0.98, 1)
_NORMAL_SAMPLE = special.ndtri(np.arange(0.5, 100) / 100)


@dataclass(frozen=True)
class Scale:
    """Rising pairs of flows that are equally rare. Above them, the last ratio holds."""

    simulated: Floats
    observed: Floats

    @classmethod
    def fit(
        cls, simulated: Floats, observed: Floats, floods: tuple[Curve, Curve] | None
    ) -> "Scale":
        """By the days with a flow, and for floods by the model's curve and the gauge's."""
        known = np.isfinite(observed)
        if known.sum() < FEWEST_DAYS:
            raise NotApplicable(f"a forecast's correction needs {FEWEST_DAYS} days of flow")
        pairs = np.quantile([simulated[known], observed[known]], _SHARES, axis=1)
        if floods:
            rare = np.transpose([curve.quantile(DESIGN_PERIODS_YEARS) for curve in floods])
            rare = rare[(rare > 0).all(axis=1)]
            pairs = np.vstack((pairs[(pairs < rare.min(axis=0, initial=np.inf)).all(axis=1)], rare))
        if not (pairs[-1] > 0).all():
            raise NotApplicable("the river or its model is nearly always dry")
        return cls(*np.vstack(([0, 0], pairs)).T)

    def to_gauge(self, flow: Floats) -> Floats:
        return _mapped(flow, self.simulated, self.observed)

    def to_model(self, flow: Floats) -> Floats:
        return _mapped(flow, self.observed, self.simulated)


@dataclass(frozen=True)
class Correction:
    """A lead counts days from the last reading. The last row of each array is for no reading."""

    scale: Scale
    weights: Floats
    # For each lead and class of flow: its middle, and the scatter of its errors' logarithms.
    class_flows: Floats
    scatters: Floats
    # Added to a flow before its logarithm is taken, since rivers fall dry.
    trickle: float

    @classmethod
    def fit(
        cls, simulated: Floats, observed: Floats, floods: tuple[Curve, Curve] | None
    ) -> "Correction":
        """Each lead's weight is the least-squares slope of an error on the one so long before."""
        scale, trickle = Scale.fit(simulated, observed, floods), 0.01 * np.nanmean(observed)
        mapped = scale.to_gauge(simulated)
        error, weights, classes = observed - mapped, [], []
        read, last_error = np.flatnonzero(np.isfinite(observed)), np.nan_to_num(error)
        for lead in range(1, LONGEST_LEAD_DAYS + 2):
            days = read[read >= lead]
            before, after = last_error[days - lead], last_error[days]
            slope = before @ after / (before @ before + 1e-18)
            weights.append(np.clip(slope, 0, 1) * (lead <= LONGEST_LEAD_DAYS))
            expected = np.maximum(mapped[days] + weights[-1] * before, 0)
            classes.append(_classes(expected + trickle, observed[days] + trickle))
        class_flows, scatters = np.swapaxes(classes, 0, 1)
        return cls(scale, np.array(weights), class_flows, scatters, trickle)

    def corrected(self, simulated: Floats, last_error: Floats, leads: Ints) -> Floats:
        """`last_error` is the gauge's flow less `scale.to_gauge` of the model's."""
        return np.maximum(
            self.scale.to_gauge(simulated) + self.weights[_row(leads)] * last_error, 0
        )

    def limits(self, members: Floats, leads: Ints) -> Floats:
        """Rows of 90% limits, for corrected flows with a row a member and a column a day."""
        flows, scatter = members + self.trickle, np.empty(members.shape)
        for row in np.unique(_row(leads)):
            days = _row(leads) == row
            scatter[:, days] = np.interp(flows[:, days], self.class_flows[row], self.scatters[row])
        if len(members) == 1:
            return np.maximum(
                flows * np.exp(LIMIT_SIGMAS * np.vstack((-scatter, scatter))) - self.trickle, 0
            )
        sample = flows * np.exp(np.multiply.outer(_NORMAL_SAMPLE, scatter)) - self.trickle
        return np.maximum(np.quantile(sample, (0.05, 0.95), axis=(0, 1), method="hazen"), 0)


def _row(leads: Ints) -> Ints:
    return np.minimum(leads, LONGEST_LEAD_DAYS + 1) - 1


def _mapped(flow: Floats, source: Floats, target: Floats) -> Floats:
    return np.interp(flow, source, target) * np.maximum(flow / source[-1], 1)


def _classes(expected: Floats, observed: Floats) -> Floats:
    """The scatter is the one whose 90% limits hold nine in ten of the class's days."""
    edges = (len(expected) * np.array(_CLASS_SHARES[1:-1])).astype(int)
    misses = np.abs(np.log(observed / expected))
    return np.transpose(
        [
            (quantile(expected[days], 0.5), quantile(np.sort(misses[days]), 0.9) / LIMIT_SIGMAS)
            for days in np.split(np.argsort(expected), edges)
        ]
    )
