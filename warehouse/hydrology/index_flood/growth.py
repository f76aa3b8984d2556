"""A site's growth curve, as the index flood's methods need it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from warehouse.hydrology.base import Floats
from warehouse.hydrology.frequency import fitting
from warehouse.hydrology.frequency.distributions import Curve
from warehouse.hydrology.regional import candidates, growth

# Gumbel's standard deviation over its L-scale; the ratio changes little with the shape.
_CV_PER_L_CV = np.pi / np.sqrt(6) / np.log(2)


class Growth(NamedTuple):
    distribution: str
    l_cv: float
    l_skewness: float
    zero_share: float = 0.0

    @classmethod
    def pooled(cls, totals: Floats) -> "Growth":
        """From a row of `Pool.totals`, by the nearest L-kurtosis's distribution. NaN if empty."""
        years, dry = totals[:2]
        if not years:
            return cls("gev", np.nan, np.nan)
        l_cv, l_skewness, l_kurtosis = totals[2:] / years
        name = candidates.nearest(l_skewness, l_kurtosis)
        return cls(name, l_cv, l_skewness, dry / (years + dry))

    def factors(self, return_period_years: ArrayLike) -> Floats:
        ratios = np.array([self.l_cv, self.l_skewness])
        periods = np.atleast_1d(return_period_years)
        return growth.factors(self.distribution, ratios, self.zero_share, periods)

    @property
    def gev(self) -> Floats:
        """The paper's ε, α and k: the GEV of mean 1 with the same L-moments."""
        return candidates.parameters("gev", np.array([self.l_cv, self.l_skewness]))

    @property
    def variation(self) -> float:
        """The annual maxima's coefficient of variation."""
        of_floods = _CV_PER_L_CV * self.l_cv
        return np.sqrt((of_floods**2 + self.zero_share) / (1 - self.zero_share))


class GrowthCurve(NamedTuple):
    """With its source, which is region, own or donor, and the years with flow that it rests on."""

    source: str
    years: int
    distribution: str
    l_cv: float
    l_skewness: float
    zero_share: float

    @property
    def growth(self) -> Growth:
        return Growth(self.distribution, self.l_cv, self.l_skewness, self.zero_share)

    def of_one_record(self, periods: ArrayLike) -> tuple[Floats, int]:
        """Rows of lower limit, factor and upper limit, and the years of the record."""
        flowing = 1 - self.zero_share
        curve, years = (
            Curve("gev", tuple(self.growth.gev), self.zero_share),
            round(self.years / flowing),
        )
        limits = fitting.interval(curve, "lmoments", years, periods)
        lower, upper = limits / flowing
        return np.array([lower, self.growth.factors(periods), upper]), years
