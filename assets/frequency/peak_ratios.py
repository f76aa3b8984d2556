"""From daily floods to instantaneous peaks, and each gauge's mean annual peak."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from warehouse.hydrology.base import NotApplicable
from warehouse.hydrology.frequency import fitting, instantaneous
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import integer, number, text
from warehouse.study.basin import Basin

from ..mechanism.asset import per_basin, per_study
from ..mechanism.columns import floats, on_dates
from ..mechanism.step import WithReasons
from .maxima import NaturalMaxima, paired_peaks


@per_basin(
    "How much higher the instantaneous annual flood is than the daily mean one.",
    key=[BASIN_ID],
    columns=[
        number("ratio", "Mean peak over mean daily maximum.", 1),
        text("method", "gauge: from years that have both. sangal: from the neighbouring days."),
        integer("years", "Years that it rests on.", 1),
        number("factorial_error", "Its standard error, as a factor.", 1),
    ],
)
def peak_ratios(annual_maxima: pd.DataFrame, basin_discharge: pd.DataFrame) -> pd.DataFrame:
    """The gauge's own ratio where five years have both series, else Sangal's formula."""
    daily, peaks = paired_peaks(annual_maxima, "peak")
    if len(daily) >= instantaneous.FEWEST_SHARED_YEARS:
        return pd.DataFrame([instantaneous.from_gauge(peaks, daily)])
    floods = annual_maxima[annual_maxima.series == "daily"]
    if floods.is_used.sum() >= instantaneous.FEWEST_SHARED_YEARS:
        floods = floods[floods.is_used]
    else:  # the floods of years with gaps have the same shape
        floods = floods[floods.is_used | (floods.discharge_m3s >= floods.discharge_m3s.median())]
    dates = floods.date
    around = np.array(
        [
            on_dates(basin_discharge, "discharge_m3s", dates + pd.Timedelta(days=d))
            for d in (-1, 0, 1)
        ]
    )
    around = around[:, np.isfinite(around).all(axis=0) & (around[1] > 0)]
    if not around.size:
        raise NotApplicable("no usable annual maximum has flow on the days around it")
    return pd.DataFrame([instantaneous.by_sangal(*around)])


@per_study(
    "Each gauge's mean annual peak, which the regional methods are fitted to and tried against. "
    "A reservoir's outflow is left out.",
    key=[BASIN_ID],
    columns=[
        text("series", "peak, or daily if it was converted by peak_ratios."),
        integer("years", "Annual maxima.", 1),
        number("mean_m3s", "As an instantaneous peak.", 0),
    ],
)
def gauge_means(
    natural_maxima: NaturalMaxima, peak_ratios: pd.DataFrame, basins: Mapping[str, Basin]
) -> WithReasons:
    """From peaks, unless daily floods are over twice as many."""
    floods = natural_maxima.groupby(["basin_id", "series"], as_index=False).discharge_m3s
    rows = floods.agg(years="size", mean_m3s="mean", stuck=lambda f: fitting.is_stuck(floats(f)))
    rows = rows[rows.stuck == 0]
    is_peak = rows.series == "peak"
    ratio = np.where(is_peak, 1, peak_ratios.set_index("basin_id").ratio.reindex(rows.basin_id))
    rows = rows.assign(
        mean_m3s=rows.mean_m3s * ratio, merit=instantaneous.merit(rows.years, is_peak)
    ).dropna()
    best = rows.sort_values(["merit", "series"]).drop_duplicates("basin_id", keep="last")
    return WithReasons(best, dict.fromkeys(basins, "it has no peaks of an unregulated river"))
