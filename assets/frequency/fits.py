"""Distributions fitted to the annual maxima of rain and flow, and their quantiles."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from quality.invariants import WITHIN_LIMITS, rises, where
from warehouse.hydrology.base import Floats, NotApplicable
from warehouse.hydrology.frequency import fitting, historical
from warehouse.hydrology.frequency.distributions import DISTRIBUTIONS, STANDARD_FIT, Curve
from warehouse.hydrology.frequency.distributions import QUANTILE_PERIODS_YEARS as PERIODS
from warehouse.hydrology.frequency.estimators import methods_of
from warehouse.store.columns import BASIN_ID, DURATION_DAYS, RETURN_PERIOD_YEARS
from warehouse.store.declare import Field, boolean, integer, number, text
from warehouse.study.settings.floods import FrequencySettings

from ..mechanism.asset import per_basin
from ..mechanism.columns import floats
from .maxima import SERIES, samples

Row = dict[str, Any]
_NO_LIMITS = np.full((2, len(PERIODS)), np.nan)

_FIT = [
    text(
        "distribution",
        "gev, gumbel, glo, lognormal, lognormal3, pearson3, log_pearson3, weibull3 or "
        "two_component.",
    ),
    text("method", "lmoments, moments or likelihood; for peaks, historical too."),
]
_IS_DEFAULT = boolean("is_default", "The fit chosen in the settings, which other products use.")
_NO_FIT = "if there is no fit"
_PARAMETERS = [
    integer("years", "Annual maxima fitted; for historical, with the years of evidence.", 0),
    number(
        "location", "Of ln for lognormal and of log10 for log_pearson3. Pearson's is the mean."
    ).or_null(_NO_FIT),
    number("scale", "Likewise. Pearson's is the standard deviation.", 0).or_null(_NO_FIT),
    number(
        "shape",
        "For gev, glo and lognormal3 Hosking's k: below 0 a heavy upper tail, above 0 an upper "
        "bound. Pearson's skewness, or Weibull's exponent.",
    ).or_null("if there is none"),
    number("second_location", "Of the second Gumbel component.").or_null("unless two_component"),
    number("second_scale", "Of the second Gumbel component.", 0).or_null("unless two_component"),
    number("zero_share", "Share of years with nothing; the fit is to the rest.", 0, 1).or_null(
        _NO_FIT
    ),
    number("kolmogorov_smirnov", "Largest gap between sample and curve.", 0, 1, optional=True),
    number("anderson_darling", "Lower is better.").or_null("if a value lies beyond a bound"),
    number("aic", "Akaike's criterion; lower is better.").or_null("if a value lies beyond a bound"),
    _IS_DEFAULT,
    text("reason", "Why there is no fit.").or_null("if there is one"),
]


def _limits(unit: str) -> list[Field]:
    return [
        number(f"{side}_{unit}", f"{side.title()} limit of its 90% interval.", 0).or_null(
            "if it cannot be told, and for fits other than the default, gev by lmoments and "
            "historical"
        )
        for side in ("lower", "upper")
    ]


@per_basin(
    "Every distribution fitted to the annual maxima of basin rainfall.",
    key=[BASIN_ID, DURATION_DAYS, *_FIT],
    columns=_PARAMETERS,
)
def rainfall_fits(rainfall_maxima: pd.DataFrame, settings: FrequencySettings) -> pd.DataFrame:
    chosen = (settings.rain_distribution, settings.rain_method)
    return _table(
        {"duration_days": duration} | row
        for duration, sample in samples(rainfall_maxima, "duration_days")
        for row in _fits(floats(sample.rain_mm), chosen, settings.fewest_years)
    )


@per_basin(
    "Every distribution fitted to the annual maxima of flow.",
    key=[BASIN_ID, SERIES, *_FIT],
    columns=_PARAMETERS,
)
def flood_fits(
    annual_maxima: pd.DataFrame,
    historical_evidence: pd.DataFrame | None,
    settings: FrequencySettings,
) -> pd.DataFrame:
    """Historical evidence joins the instantaneous peaks, under the chosen distribution."""
    rows = [
        {"series": series} | row
        for series, sample in samples(annual_maxima, "series")
        for row in _fits(
            floats(sample.discharge_m3s),
            settings.plain_fit,
            settings.fewest_years,
        )
    ]
    if historical_evidence is not None:
        gauged, evidence = _history(annual_maxima, historical_evidence)
        distribution, _ = settings.plain_fit

        def fit() -> Row:
            known = evidence.lower[evidence.lower == evidence.upper]
            fitting.require_enough(np.concatenate((gauged, known)), settings.fewest_years)
            return _described(historical.fit(distribution, gauged, evidence))

        key = {"series": "peak", "distribution": distribution, "method": "historical"}
        rows.append(
            key | {"years": len(gauged) + evidence.years.sum(), "is_default": False} | _attempt(fit)
        )
    return _table(iter(rows))


@per_basin(
    "Basin rainfall for each duration, fit and return period.",
    key=[BASIN_ID, DURATION_DAYS, *_FIT, RETURN_PERIOD_YEARS],
    columns=[
        number("rain_mm", "Total over the duration.", 0),
        *_limits("mm"),
        boolean("is_raised", "A default fit fell below a shorter duration's, whose value this is."),
        _IS_DEFAULT,
    ],
    invariants=[
        rises("rain_mm", "return_period_years", "duration_days", "distribution", "method"),
        where("is_default", rises("rain_mm", "duration_days", "return_period_years")),
    ],
)
def rainfall_quantiles(rainfall_fits: pd.DataFrame) -> pd.DataFrame:
    """Separate fits can cross, so a default one is raised where needed to shorter durations'."""
    rows = _quantiles(rainfall_fits, "duration_days", _interval)
    rows = rows.rename(columns={"value": "rain_mm", "lower": "lower_mm", "upper": "upper_mm"})
    depths = ["rain_mm", "lower_mm", "upper_mm"]
    raised = rows[rows.is_default].groupby("return_period_years")[depths].cummax()
    rows["is_raised"] = raised.rain_mm.reindex(rows.index) > rows.rain_mm
    rows.loc[raised.index, depths] = raised
    return rows


@per_basin(
    "Flow for each series, fit and return period. For one answer, see design_floods.",
    key=[BASIN_ID, SERIES, *_FIT, RETURN_PERIOD_YEARS],
    columns=[number("discharge_m3s", "The quantile.", 0), *_limits("m3s"), _IS_DEFAULT],
    invariants=[
        rises("discharge_m3s", "return_period_years", "series", "distribution", "method"),
        *WITHIN_LIMITS,
    ],
)
def flood_quantiles(
    flood_fits: pd.DataFrame,
    annual_maxima: pd.DataFrame,
    historical_evidence: pd.DataFrame | None,
) -> pd.DataFrame:
    def interval(fit: Any) -> Floats:
        if fit.method != "historical":
            return _interval(fit)
        return historical.interval(
            fit.distribution, *_history(annual_maxima, historical_evidence), PERIODS
        )

    names = {"value": "discharge_m3s", "lower": "lower_m3s", "upper": "upper_m3s"}
    return _quantiles(flood_fits, "series", interval).rename(columns=names)


def _fits(maxima: Floats, chosen: tuple[str, str], fewest_years: int) -> Iterator[Row]:
    def fit(distribution: str, method: str) -> Row:
        fitting.require_enough(maxima, fewest_years)
        curve = fitting.fit(maxima, distribution, method)
        return _described(curve) | fitting.goodness(curve, maxima)._asdict()

    for distribution in DISTRIBUTIONS:
        for method in methods_of(distribution):
            key = {"distribution": distribution, "method": method, "years": len(maxima)}
            yield (
                key
                | {"is_default": (distribution, method) == chosen}
                | _attempt(partial(fit, distribution, method))
            )


def _attempt(fit: Callable[[], Row]) -> Row:
    try:
        return fit() | {"reason": None}
    except NotApplicable as reason:
        return {"reason": str(reason)}


def _described(curve: Curve) -> Row:
    names = DISTRIBUTIONS[curve.distribution].parameter_names
    return dict(zip(names, curve.parameters, strict=True)) | {"zero_share": curve.zero_share}


def _table(rows: Iterator[Row]) -> pd.DataFrame:
    fits = list(rows)
    if all(row["reason"] for row in fits):
        raise NotApplicable(fits[0]["reason"] if fits else "the record is too short")
    return pd.DataFrame(fits)


def _history(annual_maxima: pd.DataFrame, rows: pd.DataFrame) -> tuple[Floats, historical.Evidence]:
    gauged = annual_maxima.discharge_m3s[annual_maxima.is_used & (annual_maxima.series == "peak")]
    upper = floats(rows.upper_m3s.fillna(np.inf))
    return floats(gauged), historical.Evidence(floats(rows.lower_m3s), upper, floats(rows.years))


def _interval(fit: Any) -> Floats:
    if fit.is_default or (fit.distribution, fit.method) == STANDARD_FIT:
        return fitting.interval(curve_of(fit), fit.method, fit.years, PERIODS)
    return _NO_LIMITS


def _quantiles(fits: pd.DataFrame, by: str, interval: Callable[[Any], Floats]) -> pd.DataFrame:
    fits = fits[fits.reason.isna()]
    found = [(curve_of(fit).quantile(PERIODS), *interval(fit)) for fit in fits.itertuples()]
    value, lower, upper = np.concatenate(found, axis=1)
    rows = fits.loc[fits.index.repeat(len(PERIODS)), [by, "distribution", "method", "is_default"]]
    periods = np.tile(PERIODS, len(fits))
    return rows.reset_index(drop=True).assign(
        return_period_years=periods, value=value, lower=lower, upper=upper
    )


def curve_of(fit: Any) -> Curve:
    """From a row of a table of fits. Raises NotApplicable with the reason if there is none."""
    if pd.notna(fit.reason):
        raise NotApplicable(f"no {fit.distribution} curve: {fit.reason}")
    names = DISTRIBUTIONS[fit.distribution].parameter_names
    return Curve(fit.distribution, tuple(getattr(fit, name) for name in names), fit.zero_share)


def rain_curves(rainfall_fits: pd.DataFrame) -> list[Curve]:
    """The default curves for 1, 2, ... days."""
    return [curve_of(fit) for fit in rainfall_fits[rainfall_fits.is_default].itertuples()]


def flood_curve(flood_fits: pd.DataFrame, series: str) -> Curve:
    for fit in flood_fits[flood_fits.is_default & (flood_fits.series == series)].itertuples():
        return curve_of(fit)
    raise NotApplicable(f"there are no annual maxima of {series} flow")
