"""The growth curve that each site's methods use, and the index flood from flood marks."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from warehouse.hydrology.base import NotApplicable
from warehouse.hydrology.index_flood import marks
from warehouse.hydrology.index_flood.growth import GrowthCurve
from warehouse.hydrology.regional import sites
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import integer, number, text
from warehouse.study.basin import Basin
from warehouse.study.settings.floods import FrequencySettings

from ..frequency.flood_records import ThresholdRecords
from ..frequency.maxima import NaturalMaxima
from ..mechanism.asset import per_basin, per_study
from ..mechanism.columns import floats, typed
from ..mechanism.step import WithReasons

_NO_GROWTH = (
    f"a growth curve needs {sites.FEWEST_GAUGES} gauges in the study, or a long enough record "
    "at the site or its donor"
)


@per_study(
    "The growth curve that each basin's index flood is worked out with, by its L-moments.",
    key=[BASIN_ID],
    columns=[
        text("source", "region, as in growth_curves; without one, own or donor: a single record."),
        text("distribution", "As in regional_fits."),
        integer("years", "Annual maxima above zero that it rests on.", 1),
        number("l_cv", "L-CV of those maxima.", 0, 1),
        number("l_skewness", "Their L-skewness.", -1, 1),
        number("zero_share", "The share of years without flow.", 0, 1),
    ],
)
def index_growth_curves(
    basins: Mapping[str, Basin],
    growth_curves: pd.DataFrame,
    regional_tests: pd.DataFrame,
    natural_maxima: NaturalMaxima,
    reservoir_maxima: pd.DataFrame,
    settings: FrequencySettings,
) -> WithReasons:
    groups = growth_curves.drop_duplicates("basin_id").merge(regional_tests, on="group_id")
    regional = groups.assign(source="region", years=groups.station_years)
    records = pd.concat([natural_maxima, reservoir_maxima[reservoir_maxima.is_used]])
    rows, rows_of = [], records.groupby("basin_id").indices
    for basin_id in sorted(basins.keys() - set(groups.basin_id)):
        for source, owner in (("own", basin_id), ("donor", basins[basin_id].donor_basin_id)):
            with suppress(NotApplicable):
                curve = _single(records.iloc[rows_of.get(owner, [])], settings.fewest_years)
                rows.append(curve | {"basin_id": basin_id, "source": source})
                break
    return WithReasons(pd.concat([regional, pd.DataFrame(rows)]), dict.fromkeys(basins, _NO_GROWTH))


@per_basin(
    "The index flood from each span of peaks/thresholds.csv: its threshold over the growth factor.",
    key=[BASIN_ID, integer("from_year", "The span's first year.")],
    columns=[
        integer("to_year", "Its last year."),
        number("threshold_m3s", "Every larger flood in it is listed.", 0),
        integer("years", "Its years that are not gauged.", 1),
        integer("floods", "Those in which the threshold was passed.", 0),
        number("return_period_years", "The threshold's: (years + 1) / (floods + 1).", 1),
        number("growth_factor", "For that return period.", 0),
        number("index_flood_m3s", "An instantaneous peak. Without a flood, an upper bound.", 0),
        number("lower_sigma_m3s", "With the count of floods one standard error lower.", 0),
        number("upper_sigma_m3s", "With it one standard error higher.", 0),
    ],
)
def historical_marks(
    historical_evidence: pd.DataFrame,
    index_growth_curves: pd.DataFrame,
    threshold_records: ThresholdRecords,
) -> pd.DataFrame:
    [curve], rows, reason = typed(index_growth_curves, GrowthCurve), [], ""
    for span in threshold_records.itertuples():
        own = historical_evidence[
            historical_evidence.from_year.between(span.from_year, span.to_year)
        ]
        counts = {"floods": int((own.kind == "flood").sum()), "years": int(own.years.sum())}
        try:
            found = marks.from_marks(span.threshold_m3s, **counts, growth=curve.growth)
            rows.append(span._asdict() | counts | found._asdict())
        except NotApplicable as why:
            reason = str(why)
    if not rows:
        raise NotApplicable(reason)
    return pd.DataFrame(rows)


def _single(maxima: pd.DataFrame, fewest_years: int) -> dict[str, Any]:
    """The GEV of a site's longest series."""
    longest = max((rows for _, rows in maxima.groupby("series")), key=len, default=maxima)
    site = sites.describe(floats(longest.discharge_m3s), fewest_years)
    zero_share = site.zero_years / (site.years + site.zero_years)
    return site._asdict() | {"distribution": "gev", "zero_share": zero_share}
