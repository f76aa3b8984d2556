"""Multi-event simulation: mixtures, quantiles and hydrographs, now and in scenarios."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from quality.invariants import rises
from warehouse.hydrology.base import Floats
from warehouse.hydrology.frequency.distributions import Curve
from warehouse.hydrology.runoff.checklist import LOWEST_NSE
from warehouse.hydrology.storms import generator, mixtures, scs
from warehouse.hydrology.storms.simulation import Catchment
from warehouse.store.columns import BASIN_ID, RETURN_PERIOD_YEARS, ZERO
from warehouse.store.declare import boolean, integer, number, text
from warehouse.study.basin import Basin
from warehouse.study.settings.sections import PRESENT

from ..frequency.fits import curve_of
from ..mechanism.asset import per_basin
from ..mechanism.columns import floats
from .event_models import CONDITION, catchment_of

LARGEST_ERROR_PCT = 15
ENOUGH_SHAPES = 30
RECESSION_HOURS = 48
_EXCEEDANCES = np.array(mixtures.EXCEEDANCES_PCT) / 100
_PERIODS = (100 / np.array(mixtures.EXCEEDANCES_PCT)).round(2)


class Observed(NamedTuple):
    curve: Curve
    years: int
    of_peaks: bool


_SCENARIO = text("scenario", "present, or a name from [[scenarios]].")
_NO_PEAKS = "without observed peaks"


@per_basin(
    "Proportions of antecedent conditions, ranked against the lognormal of the observed peaks.",
    key=[BASIN_ID, text("parts", "Dry, normal and wet, as the paper writes them: 2-3-0.")],
    columns=[
        *(number(name, f"Share of {name} conditions.", 0, 1) for name in ("dry", "normal", "wet")),
        number("kolmogorov_smirnov", "Largest gap between the curves.", 0, 1).or_null(_NO_PEAKS),
        number("anderson_darling", "For as many values as were observed.", 0).or_null(_NO_PEAKS),
        number("chi_squared", "Likewise, in ten equally likely classes.", 0).or_null(_NO_PEAKS),
        integer("rank", "By the sum of the three tests' ranks.", 1).or_null(_NO_PEAKS),
        boolean("is_best", "The mixture that is used; without a rank, the default."),
    ],
)
def moisture_mixtures(
    basin: Basin,
    event_models: pd.DataFrame,
    storm_generators: pd.DataFrame,
    storm_shapes: pd.DataFrame | None,
    flood_fits: pd.DataFrame | None,
    peak_ratios: pd.DataFrame | None,
) -> pd.DataFrame:
    """Without observed peaks there is one row, of equal shares."""
    if (observed := _observed(flood_fits, peak_ratios)) is None:
        return pd.DataFrame([_mixture(mixtures.DEFAULT_PARTS) | {"is_best": True}])
    peaks, _ = catchment_of(basin, event_models).peaks_and_volumes(
        _storms(storm_generators, storm_shapes)
    )
    found = mixtures.distances(peaks * basin.m3s_per_mm_an_hour, observed.curve, observed.years)
    rows = pd.DataFrame(map(_mixture, mixtures.PARTS)).join(pd.DataFrame(found))
    return rows.assign(rank=mixtures.ranks(found), is_best=lambda ranked: ranked["rank"] == 1)


@per_basin(
    "Flood peaks and volumes from simulated storms, for each scenario.",
    key=[BASIN_ID, _SCENARIO, RETURN_PERIOD_YEARS],
    columns=[
        number("exceedance_pct", "The annual chance.", 0, 100),
        number("discharge_m3s", "The instantaneous peak; below a reservoir, its outflow.", ZERO),
        number("standard_error_m3s", "From the number of storms alone.", 0),
        number("volume_m3", "All that a storm adds to the river, before any reservoir.", ZERO),
        number("volume_standard_error_m3", "From the number of storms alone.", 0),
        number("design_storm_m3s", "The peak of one classical storm on normal soil.", ZERO),
        number("observed_m3s", "From the lognormal of the gauge's peaks; see note.", 0).or_null(
            _NO_PEAKS
        ),
        number("relative_error_pct", "Above 0 if the simulation is the higher.").or_null(
            f"{_NO_PEAKS}, and in scenarios"
        ),
        text("note", "What to bear in mind.").or_null("if nothing"),
    ],
    invariants=[
        rises(column, "return_period_years", "scenario")
        for column in ("discharge_m3s", "volume_m3")
    ],
)
def multi_event_quantiles(
    basin: Basin,
    event_models: pd.DataFrame,
    storm_generators: pd.DataFrame,
    storm_shapes: pd.DataFrame | None,
    moisture_mixtures: pd.DataFrame,
    event_model_skill: pd.DataFrame | None,
    scenarios: pd.DataFrame,
    flood_fits: pd.DataFrame | None,
    peak_ratios: pd.DataFrame | None,
) -> pd.DataFrame:
    """Scenarios share the storms and the mixture, so that differences are theirs alone."""
    storms, shares = _storms(storm_generators, storm_shapes), _best_shares(moisture_mixtures)
    classical = generator.classical_storms(_totals(storm_generators).quantile(1 / _EXCEEDANCES))
    to_m3s, found = basin.m3s_per_mm_an_hour, []
    for name, catchment in _catchments(basin, event_models, scenarios):
        peaks, volumes = catchment.peaks_and_volumes(storms)
        peaks, volumes = peaks * to_m3s, volumes * to_m3s * 3600
        columns = {
            "exceedance_pct": mixtures.EXCEEDANCES_PCT,
            "return_period_years": _PERIODS,
            "discharge_m3s": mixtures.quantiles(peaks, shares, _EXCEEDANCES),
            "standard_error_m3s": mixtures.sampling_errors(peaks, shares, _EXCEEDANCES),
            "volume_m3": mixtures.quantiles(volumes, shares, _EXCEEDANCES),
            "volume_standard_error_m3": mixtures.sampling_errors(volumes, shares, _EXCEEDANCES),
            "design_storm_m3s": catchment.flood("normal", classical).total.max(axis=1) * to_m3s,
        }
        top_m3s = np.inf if catchment.pool is None else catchment.pool[1, -1] * to_m3s
        found.append(
            pd.DataFrame(columns).assign(
                scenario=name, top_m3s=top_m3s, curve_number=catchment.model.curve_number
            )
        )
    rows = pd.concat(found, ignore_index=True)

    observed = _observed(flood_fits, peak_ratios)
    rows["observed_m3s"] = (
        observed.curve.quantile(100 / rows.exceedance_pct) if observed else np.nan
    )
    compared = (rows.scenario == PRESENT) & (rows.observed_m3s > 0)
    rows["relative_error_pct"] = (100 * (rows.discharge_m3s / rows.observed_m3s - 1)).where(
        compared
    )
    return rows.assign(note=_notes(rows, event_models, event_model_skill, storm_shapes, observed))


@per_basin(
    "A typical simulated flood whose peak is within 2% of each quantile.",
    key=[
        BASIN_ID,
        _SCENARIO,
        RETURN_PERIOD_YEARS,
        number("time_hours", "Since the storm began.", 0),
    ],
    columns=[
        number("discharge_m3s", "Flow with baseflow; below a reservoir, its outflow.", ZERO),
        number("direct_m3s", "Direct runoff: no baseflow, recession or reservoir.", ZERO),
        CONDITION,
        number("rain_mm", "The whole storm's rain.", 0),
        number("runoff_mm", "What the curve number lets run off of it.", 0),
    ],
)
def design_hydrographs(
    basin: Basin,
    event_models: pd.DataFrame,
    storm_generators: pd.DataFrame,
    storm_shapes: pd.DataFrame | None,
    moisture_mixtures: pd.DataFrame,
    scenarios: pd.DataFrame,
) -> pd.DataFrame:
    """Each is one of the simulated floods, unscaled, so that its volume is true to its storm."""
    storms, shares = _storms(storm_generators, storm_shapes), _best_shares(moisture_mixtures)
    to_m3s, found = basin.m3s_per_mm_an_hour, []
    for name, catchment in _catchments(basin, event_models, scenarios):
        peaks, volumes = catchment.peaks_and_volumes(storms)
        for years, peak in zip(
            _PERIODS, mixtures.quantiles(peaks, shares, _EXCEEDANCES), strict=True
        ):
            wetness, storm = mixtures.typical(peaks, volumes, shares, peak)
            condition, rain_mm = (
                scs.CONDITIONS[wetness],
                storms.totals_mm[storm] * catchment.rain_factor,
            )
            step, [direct], [total], _ = catchment.flood(
                condition, storms.hyetographs(slice(storm, storm + 1)), RECESSION_HOURS
            )
            model = catchment.model.when(condition)
            flows = {"discharge_m3s": total * to_m3s, "direct_m3s": direct * to_m3s}
            found.append(
                pd.DataFrame(flows).assign(
                    scenario=name,
                    return_period_years=years,
                    time_hours=step * np.arange(1, len(total) + 1),
                    condition=condition,
                    rain_mm=rain_mm,
                    runoff_mm=scs.runoff_mm(rain_mm, model.curve_number, model.abstraction_ratio),
                )
            )
    return pd.concat(found)


def _notes(
    rows: pd.DataFrame,
    event_models: pd.DataFrame,
    event_model_skill: pd.DataFrame | None,
    storm_shapes: pd.DataFrame | None,
    observed: Observed | None,
) -> list[str | None]:
    far = rows.exceedance_pct[rows.relative_error_pct.abs() > LARGEST_ERROR_PCT]
    skill = np.nan
    if event_model_skill is not None:
        skill = event_model_skill.nse[event_model_skill.period == "validation"].median()
    present = event_models.curve_number[0]
    cautions = {
        "uncalibrated: the model comes from the basin's descriptors": event_model_skill is None,
        f"the model's median validation NSE is only {skill:.2f}": skill < LOWEST_NSE,
        "the storms' shapes are Kraków's": storm_shapes is None,
        "few storms gave the shapes": storm_shapes is not None
        and len(storm_shapes) < ENOUGH_SHAPES,
        f"the scenario's curve number replaces a calibrated {present:.0f}": (
            (rows.curve_number != present) & event_models.is_calibrated[0]
        ),
        "storms of this rarity give no runoff, so the method says nothing": rows.volume_m3 <= 0,
        "the gauge's curve is of daily floods, raised to peaks": (
            observed is not None and not observed.of_peaks
        ),
        "no observed peaks: dry, normal and wet conditions count equally": observed is None,
        "at this rarity it is over 15% from the gauge's curve": rows.exceedance_pct.isin(far),
        "the reservoir is full, and spills all further inflow": rows.discharge_m3s > rows.top_m3s,
    }
    applies = pd.DataFrame(cautions)
    return ["; ".join(applies.columns[row]) or None for row in applies.to_numpy()]


def _totals(storm_generators: pd.DataFrame) -> Curve:
    return Curve("weibull3", tuple(floats(storm_generators[["location", "scale", "shape"]])[0]))


def _storms(storm_generators: pd.DataFrame, storm_shapes: pd.DataFrame | None) -> generator.Storms:
    shapes = np.empty((0, 2))
    if storm_shapes is not None:
        shapes = floats(storm_shapes.sort_values("rain_mm", kind="stable")[["alpha", "beta"]])
    rng = np.random.default_rng(storm_generators.seed[0])
    return generator.draw(_totals(storm_generators), shapes, storm_generators.storms[0], rng)


def _catchments(
    basin: Basin, event_models: pd.DataFrame, scenarios: pd.DataFrame
) -> Iterator[tuple[str, Catchment]]:
    present, to_m3s = catchment_of(basin, event_models), basin.m3s_per_mm_an_hour
    yield PRESENT, present
    own = scenarios[scenarios.only_basin_id.fillna(basin.basin_id) == basin.basin_id]
    for name, rows in own.groupby("scenario"):
        changed, first = replace(present, rain_factor=rows.rain_factor.iloc[0]), rows.iloc[0]
        if pd.notna(first.curve_number):
            changed = replace(changed, model=present.model.with_curve_number(first.curve_number))
        if pd.notna(first.storage_m3):
            pool = floats(rows[["storage_m3", "outflow_m3s"]]) / [3600 * to_m3s, to_m3s]
            changed = replace(changed, pool=pool.T)
        yield name, changed


def _observed(flood_fits: pd.DataFrame | None, peak_ratios: pd.DataFrame | None) -> Observed | None:
    """The lognormal of the peaks and its years; failing that, of daily floods raised to peaks."""
    if flood_fits is None:
        return None
    fitted = flood_fits.query("distribution == 'lognormal' and method == 'likelihood'")
    fits = {fit.series: fit for fit in fitted[fitted.reason.isna()].itertuples()}
    if "peak" in fits:
        return Observed(curve_of(fits["peak"]), fits["peak"].years, of_peaks=True)
    if "daily" in fits and peak_ratios is not None:
        daily = fits["daily"]
        raised = daily._replace(location=daily.location + np.log(peak_ratios.ratio[0]))
        return Observed(curve_of(raised), daily.years, of_peaks=False)
    return None


def _mixture(parts: tuple[int, ...]) -> dict[str, Any]:
    shares = dict(zip(scs.CONDITIONS, mixtures.shares_of(parts), strict=True))
    return shares | {"parts": "-".join(map(str, parts))}


def _best_shares(moisture_mixtures: pd.DataFrame) -> Floats:
    return floats(moisture_mixtures.loc[moisture_mixtures.is_best, list(scs.CONDITIONS)])[0]
