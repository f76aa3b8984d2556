"""The Soil Conservation Service's losses, lag and unit hydrograph."""

import numpy as np

from warehouse.hydrology.base import Floats, Ints

CONDITIONS = ("dry", "normal", "wet")
# Each condition lasts a third of the time. These are its middle, and its soil's relative retention.
USUAL_WETNESS = np.array([1, 3, 5]) / 6
NORMAL_WETNESS = 0.5
RETENTIONS = np.array([2.281, 1, 0.427])
CURVE_NUMBERS = (30, 100)
STANDARD_ABSTRACTION = 0.2
# A step longer than this share of the lag blunts the peak.
LONGEST_STEP_PER_LAG = 0.29

# The dimensionless unit hydrograph (National Engineering Handbook, part 630, table 16-1).
_TIME_RATIOS = np.concatenate((np.linspace(0, 2, 21), np.linspace(2.2, 4, 10), [4.5, 5]))
_FLOW_PER_MILLE = (
    0, 30, 100, 190, 310, 470, 660, 820, 930, 990, 1000, 990, 930, 860, 780, 680, 560, 460, 390,
    330, 280, 207, 147, 107, 77, 55, 40, 29, 21, 15, 11, 5, 0,
)  # fmt: skip


def retention_mm(curve_number: float) -> float:
    return 25400 / curve_number - 254


def excess_mm(rain_mm: Floats, retention: Floats | float, initial_loss: Floats | float) -> Floats:
    """Q = (P - Ia)² / (P - Ia + S)."""
    net = np.maximum(rain_mm - initial_loss, 0)
    return net * net / np.maximum(net + retention, 1e-12)


def condition_of(wetness: Floats) -> Ints:
    """Places in CONDITIONS."""
    return np.minimum(wetness * len(CONDITIONS), len(CONDITIONS) - 1).astype(np.int64)


def curve_number_when(condition: str, normal: float) -> float:
    return 25400 / (254 + RETENTIONS[CONDITIONS.index(condition)] * retention_mm(normal))


def lag_hours(length_km: float, slope_pct: float, curve_number: float) -> float:
    """L^0.8 (S + 1)^0.7 / (1900 √slope), with the longest flow path in feet and S in inches."""
    return (length_km * 1000 / 0.3048) ** 0.8 * lag_factor(curve_number) / (1900 * slope_pct**0.5)


def lag_factor(curve_number: float) -> float:
    """The part of the lag that depends on the curve number."""
    return (retention_mm(curve_number) / 25.4 + 1) ** 0.7


def steps_per_hour(lag: float) -> int:
    return int(np.ceil(1 / (LONGEST_STEP_PER_LAG * lag)))


def unit_hydrograph(lag: float, step_hours: float) -> Floats:
    """The shares of one step's runoff that leave at the end of that step and of each later one."""
    peak_hours = step_hours / 2 + lag
    hours = np.arange(step_hours, 5 * peak_hours, step_hours)
    flows = np.interp(hours / peak_hours, _TIME_RATIOS, _FLOW_PER_MILLE)
    return flows / flows.sum()
