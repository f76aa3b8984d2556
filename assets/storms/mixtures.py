"""Fitting the simulation to the gauge: how often the soil is wet, and a factor on the storms."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from warehouse.hydrology.base import NotApplicable
from warehouse.hydrology.frequency.distributions import Curve
from warehouse.hydrology.frequency.evidence import curves, part_years, years
from warehouse.hydrology.storms import mixtures, scs
from warehouse.hydrology.storms.mixtures import Floods
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import boolean, integer, number, text
from warehouse.study.basin import Basin
from warehouse.study.settings.floods import FrequencySettings

from ..frequency.flood_evidence import used_years
from ..frequency.maxima import Regulated
from ..mechanism.asset import per_basin
from ..mechanism.inputs import Bundle
from .event_models import catchment_of
from .storm_generators import StormLaw

NO_PEAKS = "without observed peaks"
# Each factor is tried on so many of the storms.
_TRIAL_STORMS = 3000


class Observed(NamedTuple):
    curve: Curve
    years: int
    of_daily_flow: bool


@dataclass(frozen=True)
class Gauge(Bundle):
    design_flood_evidence: pd.DataFrame | None
    regulated: Regulated
    frequency: FrequencySettings

    def observed(self) -> Observed | None:
        """The lognormal of the gauged years that the design floods take, gaps and all."""
        if self.design_flood_evidence is None or len(self.regulated):
            return None
        used = [y for y in used_years(self.design_flood_evidence) if y.source != years.HISTORICAL]
        # The model is fitted to hourly means, so the gauge's are not raised to instants for it.
        used = [y.as_seen() if y.source == years.HOURLY else y for y in used]
        with suppress(NotApplicable):
            curves.require_enough(known := years.sample(used), self.frequency.fewest_years)
            is_daily = sum(year.source == years.DAILY for year in used) > len(used) / 2
            return Observed(part_years.lognormal(known), int(known.counts.sum()), is_daily)
        return None


@per_basin(
    "Proportions of antecedent conditions, ranked against the lognormal of the observed peaks. "
    "Unless the method is mesef, the distances are from the 2-year flood upwards.",
    key=[BASIN_ID, text("parts", "Dry, normal and wet, as the paper writes them: 2-3-0.")],
    columns=[
        *(number(name, f"Share of {name} conditions.", 0, 1) for name in scs.CONDITIONS),
        number("kolmogorov_smirnov", "Largest gap between the curves.", 0, 1).or_null(NO_PEAKS),
        number("anderson_darling", "For as many values as were observed.", 0).or_null(NO_PEAKS),
        number("chi_squared", "Likewise, in ten equally likely classes.", 0).or_null(NO_PEAKS),
        integer("rank", "1 is the one that fits the gauge best.", 1).or_null(NO_PEAKS),
        boolean("is_best", "The mixture that is used; without a rank, the default."),
        number("storm_factor", "Multiplies the storms, to bring this mixture near the gauge.", 0),
    ],
)
def moisture_mixtures(
    basin: Basin, event_models: pd.DataFrame, law: StormLaw, gauge: Gauge
) -> pd.DataFrame:
    """Without observed peaks there is one row, of equal shares."""
    if (observed := gauge.observed()) is None:
        return pd.DataFrame([_mixture(mixtures.DEFAULT_PARTS) | {"is_best": True}])
    catchment, storms = catchment_of(basin, event_models), law.storms()

    def peaks(factor: float, most: int | None = _TRIAL_STORMS) -> Floods:
        found, _ = replace(catchment, rain_factor=factor).peaks_and_volumes(storms, most)
        return found.times(basin.m3s_per_mm_an_hour)

    rows = pd.DataFrame(map(_mixture, mixtures.PARTS))
    if law.settings.is_paper:
        found = mixtures.distances(peaks(1, None), observed.curve, observed.years)
        ranks = mixtures.ranks(found)
    else:
        found, rows["storm_factor"], ranks = mixtures.with_factors(peaks, *observed[:2])
    rows = rows.join(pd.DataFrame(found)).assign(rank=ranks)
    return rows.assign(is_best=rows["rank"] == 1)


def _mixture(parts: tuple[int, ...]) -> dict[str, Any]:
    shares = dict(zip(scs.CONDITIONS, mixtures.shares_of(parts), strict=True))
    return shares | {"parts": "-".join(map(str, parts)), "storm_factor": 1.0}
