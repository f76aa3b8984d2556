"""Storms of one day: a total from the annual maxima, spread over the hours by a beta density."""

from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import Floats
from warehouse.hydrology.frequency.distributions import Curve
from warehouse.hydrology.frequency.peaks import annual_return_period
from warehouse.hydrology.storms import scs, shapes
from warehouse.hydrology.storms.shapes import HOURS, Shapes

# The extended method draws from so many of a year's deepest storms.
STORMS_PER_YEAR = 5

# Table 3 of the paper: per cent of Kraków's storms by class of α (rows) and β (columns).
_CLASSES = np.array([0, 1, 2, 5, 10, 20, 30, 60])
_KRAKOW = np.array(
    [
        [6.6, 2.6, 2.2, 0, 0, 0, 0],
        [0.7, 5.1, 4.7, 1.8, 0, 0.4, 0],
        [1.1, 2.6, 6.2, 4.4, 2.2, 0.7, 0.7],
        [0.4, 4.0, 3.3, 2.6, 1.8, 0.4, 1.5],
        [0, 0.7, 2.6, 2.2, 3.3, 2.6, 1.1],
        [0, 0, 0.7, 2.6, 6.9, 6.9, 1.1],
        [0, 0, 0.4, 1.1, 9.9, 2.2, 0],
    ]
)


class Storms(NamedTuple):
    """`wetness` has a row a condition."""

    totals_mm: Floats
    shapes: Shapes
    wetness: Floats
    # How many storms a year each one stands for, on average. The paper has just one a year.
    per_year: Floats | None

    def hyetographs(self, rows: slice = slice(None)) -> Floats:
        return self.shapes.hyetographs(self.totals_mm, rows)


class OwnStorms(NamedTuple):
    depths_mm: Floats
    shapes: Shapes


def one_a_year(totals: Curve, count: int, rng: np.random.Generator) -> Storms:
    """The paper's: the year's deepest, in a shape from Kraków, on three classes of soil."""
    totals_mm = totals.quantile(1 / rng.uniform(1e-12, 1 - 1e-12, count)).clip(0)
    wetness = np.add.outer(scs.USUAL_WETNESS, np.zeros(count))
    return Storms(totals_mm, _of_krakow(count, rng), wetness, None)


def several_a_year(totals: Curve, own: OwnStorms, count: int, rng: np.random.Generator) -> Storms:
    """A lesser storm makes the year's flood if it is sharper, or falls on wetter soil.

    A depth that a year stays below with the chance F is passed -ln F times a year. Rare storms
    are drawn more often than they come, and count for less, which steadies the rare floods.
    """
    roots, offsets = rng.uniform(1e-6, 1, count), rng.uniform(-1 / 6, 1 / 6, count)
    passed = STORMS_PER_YEAR * roots**2
    return Storms(
        totals.quantile(annual_return_period(1 / passed)).clip(0),
        shapes.draw(own.shapes, own.depths_mm, passed, rng),
        np.add.outer(scs.USUAL_WETNESS, offsets),
        2 * STORMS_PER_YEAR * roots,
    )


def _of_krakow(count: int, rng: np.random.Generator) -> Shapes:
    cell = rng.choice(_KRAKOW.size, count, p=_KRAKOW.ravel() / _KRAKOW.sum())
    classes = np.array(np.unravel_index(cell, _KRAKOW.shape))
    alpha, beta = np.maximum(rng.uniform(_CLASSES[classes], _CLASSES[classes + 1]), 1e-3)
    return Shapes(alpha, beta, np.zeros(count))


def classical_storms(totals_mm: Floats) -> Floats:
    """DVWK's pattern: a fifth in the first 30% of the day, half in the next 20%, then the rest."""
    fallen = np.interp(np.linspace(0, 1, HOURS + 1), [0, 0.3, 0.5, 1], [0, 0.2, 0.7, 1])
    return np.outer(totals_mm, np.diff(fallen))
