"""Annual maxima of rain and flow, their seasons and their distributions."""

import numpy as np
import pandas as pd

from assets.frames import days, floats, flood_curve, on_dates, rain_curves
from assets.mechanism.asset import per_basin
from warehouse.hydrology.base import RAIN_DURATIONS_DAYS, Floats, NotApplicable
from warehouse.hydrology.frequency import gev, maxima, seasonality
from warehouse.hydrology.frequency.gev import RETURN_PERIODS_YEARS
from warehouse.hydrology.warning import scenarios
from warehouse.store import tables
from warehouse.study.settings import CalendarSettings, FrequencySettings

_DEFAULT_FIT = {"distribution": "gev", "method": "lmoments", "is_default": True}


@per_basin(tables.rainfall_maxima)
def rainfall_maxima(
    basin_rainfall: pd.DataFrame, basin_discharge: pd.DataFrame | None, calendar: CalendarSettings
) -> pd.DataFrame:
    flow = on_dates(basin_discharge, "discharge_m3s", basin_rainfall.date)
    found = _rain_maxima(basin_rainfall, calendar, continuous=False, witness=flow)
    return found.rename(columns={"date": "end_date", "value": "rain_mm"})


@per_basin(tables.rainfall_seasonality)
def rainfall_seasonality(basin_rainfall: pd.DataFrame, calendar: CalendarSettings) -> pd.DataFrame:
    found = _rain_maxima(basin_rainfall, calendar, continuous=True)
    found = found[found.is_used & (found.value > 0)]
    if found.empty:
        raise NotApplicable("the rain record has no complete year")
    counts = pd.crosstab(found.duration_days, found.date.dt.month.rename("month"))
    rows = counts.reindex(columns=range(1, 13), fill_value=0).stack().reset_index(name="maxima")
    return rows.assign(share=rows.maxima / rows.groupby("duration_days").maxima.transform("sum"))


@per_basin(tables.annual_maxima)
def annual_maxima(
    basin_discharge: pd.DataFrame,
    basin_rainfall: pd.DataFrame | None,
    model_states: pd.DataFrame | None,
    calendar: CalendarSettings,
) -> pd.DataFrame:
    """The model's maxima come from its reliable days. Each series vouches for the other's gaps."""
    dates, observed = basin_discharge.date, floats(basin_discharge.discharge_m3s)
    series = {"daily": (dates, observed, on_dates(model_states, "simulated_m3s", dates))}
    if model_states is not None:
        has_rain = np.isfinite(on_dates(basin_rainfall, "precipitation_mm", model_states.date))
        simulated = floats(model_states.simulated_m3s.where(model_states.is_reliable & has_rain))
        series["simulated"] = (model_states.date, simulated, floats(model_states.observed_m3s))
    found = [_maxima(*flow, calendar).assign(series=name) for name, flow in series.items()]
    return pd.concat(found).rename(columns={"value": "discharge_m3s"})


@per_basin(tables.flood_seasonality)
def flood_seasonality(annual_maxima: pd.DataFrame) -> pd.DataFrame:
    floods = annual_maxima[annual_maxima.is_used & (annual_maxima.discharge_m3s > 0)]
    if floods.empty:
        raise NotApplicable("the flow record has no complete year")
    return pd.DataFrame(
        [
            (name, len(rows), *seasonality.burn_index(days(rows.date)))
            for name, rows in floods.groupby("series")
        ],
        columns=["series", "floods", "mean_day_of_year", "concentration"],
    )


@per_basin(tables.rainfall_fits)
def rainfall_fits(rainfall_maxima: pd.DataFrame, settings: FrequencySettings) -> pd.DataFrame:
    used = rainfall_maxima[rainfall_maxima.is_used]
    samples = {d: floats(used.rain_mm[used.duration_days == d]) for d in RAIN_DURATIONS_DAYS}
    return pd.DataFrame(
        {"duration_days": duration, "years": len(sample)}
        | gev.fit(sample, settings.fewest_years)._asdict()
        | _DEFAULT_FIT
        for duration, sample in samples.items()
    )


@per_basin(tables.flood_fits)
def flood_fits(annual_maxima: pd.DataFrame, settings: FrequencySettings) -> pd.DataFrame:
    rows = []
    for series, years in annual_maxima.groupby("series"):
        sample = floats(years.discharge_m3s[years.is_used])
        try:
            fit = gev.fit(sample, settings.fewest_years)._asdict() | {"reason": None}
        except NotApplicable as reason:
            fit = {"reason": str(reason)}
        rows.append({"series": series, "years": len(sample)} | fit | _DEFAULT_FIT)
    if all(row["reason"] for row in rows):
        raise NotApplicable(rows[0]["reason"])
    return pd.DataFrame(rows)


@per_basin(tables.rainfall_quantiles)
def rainfall_quantiles(rainfall_fits: pd.DataFrame) -> pd.DataFrame:
    """Separate fits can cross, so each is raised where needed to those of shorter durations."""
    curves = rain_curves(rainfall_fits)
    depths = scenarios.rain_depths(curves, RETURN_PERIODS_YEARS)
    return pd.concat(
        pd.DataFrame({"return_period_years": RETURN_PERIODS_YEARS, "rain_mm": rain_mm}).assign(
            duration_days=duration,
            is_raised=rain_mm > curve.quantile(RETURN_PERIODS_YEARS),
            **_DEFAULT_FIT,
        )
        for duration, curve, rain_mm in zip(RAIN_DURATIONS_DAYS, curves, depths, strict=True)
    )


@per_basin(tables.flood_quantiles)
def flood_quantiles(flood_fits: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Intervals come from a seeded parametric bootstrap."""
    found = []
    for fit in flood_fits[flood_fits.reason.isna()].itertuples():
        curve = flood_curve(flood_fits, fit.series)
        lower, upper = gev.interval(curve, fit.years, RETURN_PERIODS_YEARS, rng).clip(min=0)
        quantiles = {
            "return_period_years": RETURN_PERIODS_YEARS,
            "discharge_m3s": curve.quantile(RETURN_PERIODS_YEARS),
            "lower_m3s": lower,
            "upper_m3s": upper,
        }
        found.append(pd.DataFrame(quantiles).assign(series=fit.series, **_DEFAULT_FIT))
    return pd.concat(found)


def _maxima(
    dates: pd.Series, values: Floats, witness: Floats | None, calendar: CalendarSettings
) -> pd.DataFrame:
    found = maxima.annual_maxima(days(dates), values, calendar.year_start_month, witness)
    rows = pd.DataFrame(found, columns=maxima.AnnualMaximum._fields)
    return rows.assign(is_used=rows.reason.isna(), date=pd.to_datetime(rows.date))


def _rain_maxima(
    rain: pd.DataFrame, calendar: CalendarSettings, continuous: bool, witness: Floats | None = None
) -> pd.DataFrame:
    found = []
    for duration in RAIN_DURATIONS_DAYS:
        totals = maxima.running_totals(floats(rain.precipitation_mm), duration, continuous)
        found.append(_maxima(rain.date, totals, witness, calendar).assign(duration_days=duration))
    return pd.concat(found, ignore_index=True)
