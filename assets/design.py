"""One design flood for each basin: from its own gauge if it can be, else from the region."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from assets import frames
from assets.frames import floats, on_dates
from assets.mechanism.asset import per_basin
from warehouse.hydrology.base import NotApplicable
from warehouse.hydrology.frequency import fitting, instantaneous
from warehouse.hydrology.frequency.distributions import DESIGN_PERIODS_YEARS
from warehouse.hydrology.frequency.stationarity import SIGNIFICANCE
from warehouse.store import tables

_LIMITS = ["lower_m3s", "discharge_m3s", "upper_m3s"]
_HISTORICAL = "historical"
_SAMPLES = {"peak": "annual peaks", "daily": "annual maxima of daily flow"}


@per_basin(tables.peak_ratios)
def peak_ratios(annual_maxima: pd.DataFrame, basin_discharge: pd.DataFrame) -> pd.DataFrame:
    """The gauge's own ratio where five years have both series, else Sangal's formula."""
    daily, peaks = frames.paired_peaks(annual_maxima, "peak")
    if len(daily) >= instantaneous.FEWEST_SHARED_YEARS:
        return pd.DataFrame([instantaneous.from_gauge(peaks, daily)])
    dates = annual_maxima.date[annual_maxima.is_used & (annual_maxima.series == "daily")]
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


@per_basin(tables.gauge_floods)
def gauge_floods(
    flood_fits: pd.DataFrame,
    flood_quantiles: pd.DataFrame,
    flood_trends: pd.DataFrame | None,
    peak_ratios: pd.DataFrame | None,
) -> pd.DataFrame:
    """Historical evidence is preferred, then peaks, unless daily floods are twice as many."""
    fits = [
        fit
        for fit in flood_fits.itertuples()
        if fit.series in _SAMPLES and (fit.is_default or fit.method == _HISTORICAL)
    ]
    best = _best(fits, can_convert=peak_ratios is not None)
    key = ["series", "distribution", "method"]
    is_best = (flood_quantiles[key] == [best.series, best.distribution, best.method]).all(axis=1)
    rows = flood_quantiles[is_best & flood_quantiles.return_period_years.isin(DESIGN_PERIODS_YEARS)]

    years = sum(fit.years for fit in fits if fit.series == best.series and fit.is_default)
    notes = [*_origin(best, years, fits), *_trend(flood_trends, best.series)]
    if best.series == "daily" and peak_ratios is not None:
        [ratio] = peak_ratios.itertuples()
        margin = special.ndtri(0.95) * np.log(ratio.factorial_error)
        rows[_LIMITS] = fitting.widened(floats(rows[_LIMITS]).T * ratio.ratio, margin).T
        source = "the gauge's own peaks" if ratio.method == "gauge" else "Sangal's formula"
        notes.append(f"raised {ratio.ratio:.2f} times to peaks by {source}, and its error added")
    method = _HISTORICAL if best.method == _HISTORICAL else "at_site"
    return rows.assign(method=method, years=years, note="; ".join(notes))


@per_basin(tables.design_floods)
def design_floods(
    gauge_floods: pd.DataFrame | None, regression_floods: pd.DataFrame | None
) -> pd.DataFrame:
    if regression_floods is None or gauge_floods is not None:
        return gauge_floods
    return regression_floods.assign(method="regression")


def _best(fits: list[Any], can_convert: bool) -> Any:
    usable = [fit for fit in fits if pd.isna(fit.reason) and (fit.series == "peak" or can_convert)]
    if not usable:
        reasons = [fit.reason for fit in fits if pd.notna(fit.reason)]
        raise NotApplicable(reasons[0] if reasons else "daily floods cannot be converted to peaks")

    def merit(fit: Any) -> tuple[bool, float]:
        return fit.method == _HISTORICAL, fit.years if fit.series == "peak" else fit.years / 2 - 0.1

    return max(usable, key=merit)


def _origin(best: Any, years: int, fits: list[Any]) -> Iterator[str]:
    sample = f"{years} {_SAMPLES[best.series]}"
    if best.method == _HISTORICAL:
        yield f"{best.distribution} on {sample} and {best.years - years} years of history"
        return
    yield f"{best.distribution} by {best.method} on {sample}"
    yield from (f"history is not used: {fit.reason}" for fit in fits if fit.method == _HISTORICAL)


def _trend(flood_trends: pd.DataFrame | None, series: str) -> Iterator[str]:
    for tests in [] if flood_trends is None else flood_trends.itertuples():
        if tests.series == series and tests.trend_p_value < SIGNIFICANCE:
            yield f"the floods {'rise' if tests.kendall_tau > 0 else 'fall'} over the years"
