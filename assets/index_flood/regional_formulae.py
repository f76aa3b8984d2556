"""The index flood from the study's regressions: scaling with area, and formulae."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np
import pandas as pd

from warehouse.hydrology.base import LIMIT_SIGMAS
from warehouse.hydrology.regional.regression import floods, resampling
from warehouse.hydrology.regional.regression.power_law import PowerLaw
from warehouse.hydrology.regional.regression.sites import INDEX
from warehouse.hydrology.regional.regression.validation import Trial, ranked
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import number, text
from warehouse.study.basin import Basin

from ..mechanism.asset import per_study
from ..regional.regression_study import (
    DesignRain,
    Region,
    RegressionTargets,
    study_of,
)
from ..regional.regression_trials import REGION_ID, trials_of

APPLIES = "if the method does not apply"


@per_study(
    "The index flood from area alone, and from descriptors. A gauge's own record is left out.",
    key=[BASIN_ID, text("method", "scaling or formula.")],
    columns=[
        text("model", "As in regression_skill.").or_null(APPLIES),
        number("index_flood_m3s", "An instantaneous peak.", 0).or_null(APPLIES),
        number("factorial_error", "The model's error of prediction, as a factor.", 1).or_null(
            APPLIES
        ),
        number("area_exponent", "The paper's m.").or_null("for a formula"),
        text("note", "Where it came from, or why the method does not apply."),
    ],
)
def regional_index_floods(
    basins: dict[str, Basin],
    regression_targets: RegressionTargets,
    design_rain: DesignRain,
    regression_trials: pd.DataFrame,
) -> pd.DataFrame:
    """Scaling is within the basin's region if that has its own fits. The formula is the whole
    study's best in cross-validation that the basin has descriptors for."""
    study = study_of(basins, regression_targets, design_rain)
    (whole, trials), *_ = tried = list(trials_of(study, regression_trials))
    scaling = {}
    for region, (by_area, *_) in tried:
        exponent = by_area.model.fit(region.gauges).terms()[-1][1].coefficient
        for basin_id, row in _estimates(region, [by_area]):
            if region is whole or "model" in row:
                scaling[basin_id] = row | {"method": "scaling", "area_exponent": exponent}
    formulae = [trial for trial in ranked(trials, INDEX) if trial is not trials[0]]
    rows = [row | {"method": "formula"} for _, row in _estimates(whole, formulae)]
    return pd.DataFrame([*scaling.values(), *rows])


@per_study(
    "The power laws of regression_coefficients for the index flood, under resampling.",
    key=[
        REGION_ID,
        text("model", "As in regression_skill."),
        text("term", "A descriptor, or intercept."),
    ],
    columns=[
        number("coefficient", "Fitted to all the gauges."),
        number("jackknife_error", "Its standard error, from leaving out each gauge in turn.", 0),
        number("bootstrap_error", "Its standard error, from 1,000 resamples of the gauges.", 0),
        number(
            "jackknife_factorial_error", "The model's exp(RMS log error) at the one left out.", 1
        ),
        number("bootstrap_factorial_error", "The same at the gauges that a resample missed.", 1),
    ],
)
def index_flood_formulae(
    basins: dict[str, Basin],
    regression_targets: RegressionTargets,
    design_rain: DesignRain,
    rng: np.random.Generator,
) -> pd.DataFrame:
    found = []
    for region in study_of(basins, regression_targets, design_rain).regions:
        for model in region.models:
            if not model.name.startswith("power_law"):
                continue
            gauges = region.gauges.take(model.rows(region.gauges))
            fit = cast(PowerLaw, model.fit(gauges))
            design, response = fit.design(gauges.sites, -1), np.log(gauges.floods_m3s[:, -1])
            rows = pd.DataFrame(fit.terms()[-1])
            rows["jackknife_error"], rows["jackknife_factorial_error"] = resampling.jackknife(
                design, response
            )
            rows["bootstrap_error"], rows["bootstrap_factorial_error"] = resampling.bootstrap(
                design, response, rng
            )
            found.append(rows.assign(region_id=region.region_id, model=model.name))
    return pd.concat(found)


def _estimates(region: Region, trials: list[Trial]) -> Iterator[tuple[str, dict[str, Any]]]:
    found = floods.index_floods(trials, region.gauges.sites, region.sites)
    for basin_id, one in zip(region.basin_ids, found, strict=True):
        if isinstance(one, str):
            yield basin_id, {"basin_id": basin_id, "note": one}
            continue
        [flood], [upper] = one.discharge_m3s, one.upper_m3s
        row = {"index_flood_m3s": flood, "factorial_error": (upper / flood) ** (1 / LIMIT_SIGMAS)}
        yield basin_id, row | {"basin_id": basin_id, "model": one.model, "note": one.note}
