"""What other gauges say of a site's growth from the 2-year flood to the 100-year one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from warehouse.hydrology.base import Floats
from warehouse.hydrology.frequency.evidence.posterior import GrowthPrior
from warehouse.hydrology.regional import candidates, growth, sites

# A few gauges may agree by chance, so so many further ones are taken to scatter by this much.
_USUAL_GAUGES, _USUAL_SCATTER = 2, 0.25
_FREEDOM = 4


class RegionalGrowth(NamedTuple):
    """The pooled growth, and the gauges' scatter about it, both in logarithms."""

    log_growth: float
    scatter: float
    gauges: int

    @classmethod
    def of(cls, others: Sequence[sites.Site]) -> "RegionalGrowth | None":
        return cls.from_totals(terms(others).sum(axis=0))

    @classmethod
    def from_totals(cls, totals: Floats) -> "RegionalGrowth | None":
        """From the sums of the gauges' `terms`."""
        if (count := round(totals[0])) < sites.FEWEST_GAUGES - 1:
            return None
        mean, square, *ratios = totals[2:] / totals[1]
        squares = count * (square - mean**2) + _USUAL_GAUGES * _USUAL_SCATTER**2
        variance = squares / (count - 1 + _USUAL_GAUGES) * (1 + 1 / count)
        return cls(_pooled_log_growth(np.array(ratios)), np.sqrt(variance), count)

    def prior(self, weight: float) -> GrowthPrior:
        """Student's t to the power of `weight`. Its long tails let a record overrule the region."""

        def log_density(log_growth: Floats) -> Floats:
            distance = (log_growth - self.log_growth) / self.scatter
            return -weight * (_FREEDOM + 1) / 2 * np.log1p(distance**2 / _FREEDOM)

        return log_density

    def share(self, weight: float, log_growth: float, error: float) -> float:
        """The prior's part in the precision of a fit with this growth. It fades with distance."""
        pull = (_FREEDOM + 1) / (_FREEDOM + ((log_growth - self.log_growth) / self.scatter) ** 2)
        return min(weight * pull * (error / self.scatter) ** 2, 1)


def terms(gauges: Sequence[sites.Site]) -> Floats:
    """What each adds to its group's sums, so that leaving one out is a subtraction.

    Rivers with dry years take no part.
    """
    rows = np.reshape(gauges, (-1, len(sites.Site._fields)))
    years, zero_years, ratios = rows[:, :1], rows[:, 1:2], rows[:, 3:]
    own = _log_growth(ratios)[:, np.newaxis]
    found = np.hstack((np.ones_like(years), years, years * np.hstack((own, own**2, ratios))))
    return np.where(np.isfinite(own) & (zero_years == 0), found, 0)


def _pooled_log_growth(ratios: Floats) -> float:
    """Between the GEV's and the heavier generalised logistic's, as the L-kurtosis is."""
    names = ("gev", "glo")
    kurtoses = [candidates.l_kurtosis(name, ratios[1]) for name in names]
    return float(np.interp(ratios[2], kurtoses, [_log_growth(ratios, name) for name in names]))


def _log_growth(ratios: Floats, distribution: str = "gev") -> Floats:
    factors = growth.factors(distribution, ratios, 0, (2, 100))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(factors[..., 1] / factors[..., 0])
