"""What the pre-flood states look like, and whether they are independent of the rain."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from warehouse.hydrology.base import Floats

FEWEST_EVENTS = 5
SIGNIFICANCE = 0.05


class Summary(NamedTuple):
    mean_mm: float = math.nan
    median_mm: float = math.nan
    minimum_mm: float = math.nan
    maximum_mm: float = math.nan
    mode_mm: float = math.nan
    standard_deviation_mm: float = math.nan
    skewness: float = math.nan


class Independence(NamedTuple):
    correlation: float = math.nan
    r2: float = math.nan
    p_value: float = math.nan
    is_independent: bool | None = None


def has_spread(values: Floats) -> bool:
    return len(values) >= FEWEST_EVENTS and bool(np.ptp(values) > 1e-6)


def summary(soil_moisture_mm: Floats) -> Summary:
    """Table 2 of the paper. The mode is the middle of the histogram's fullest class."""
    x = soil_moisture_mm
    if not len(x):
        return Summary()
    basic = (x.mean(), float(np.median(x)), x.min(), x.max())
    if not has_spread(x):
        return Summary(*basic)
    counts, edges = np.histogram(x, bins="sturges")
    mode = edges[counts.argmax() :][:2].mean()
    n, deviation = len(x), x.std(ddof=1)
    skewness = n / ((n - 1) * (n - 2)) * np.sum(((x - x.mean()) / deviation) ** 3)
    return Summary(*basic, mode, deviation, skewness)


def independence(soil_moisture_mm: Floats, rain_mm: Floats) -> Independence:
    """Pearson's correlation, as in Figs. 9-14, with its two-sided t test."""
    if not (has_spread(soil_moisture_mm) and has_spread(rain_mm)):
        return Independence()
    r = correlation(soil_moisture_mm, rain_mm)
    p = p_value(r, len(rain_mm))
    return Independence(r, r**2, p, p >= SIGNIFICANCE)


def quantile(rising: Floats, share: float) -> Floats:
    """Along a sorted first axis. For small samples, `np.quantile` takes many times as long."""
    place, rest = divmod(share * (len(rising) - 1), 1)
    pair = rising[int(place) :][:2]
    return pair[0] + rest * (pair[-1] - pair[0])


def correlation(x: Floats, y: Floats) -> float:
    """Pearson's; 0 if either never varies."""
    x, y = x - x.mean(), y - y.mean()
    spread = math.sqrt((x @ x) * (y @ y))
    return float(np.clip(x @ y / spread, -1, 1)) if spread else 0.0


def p_value(r: float, pairs: int) -> float:
    """Of Student's two-sided test that the true correlation is 0."""
    return float(special.betainc(pairs / 2 - 1, 0.5, 1 - r * r))
