"""Fitting and cross-validating the regressions once, for the tables that report and use them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from warehouse.hydrology.base import Floats
from warehouse.hydrology.regional.regression import validation
from warehouse.hydrology.regional.regression.models import Model
from warehouse.hydrology.regional.regression.sites import INDEX, TARGETS, Prediction
from warehouse.hydrology.regional.regression.validation import Trial
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import number, text
from warehouse.study.basin import Basin

from ..mechanism.asset import per_study
from ..mechanism.columns import floats
from .regression_study import DesignRain, Region, RegressionStudy, RegressionTargets, study_of

REGION_ID = text("region_id", "The region whose gauges were used.").or_null("for the whole study")
TARGET = text("target", "The flood: q10 is the 10-year peak, index_flood the mean annual one.")
MODEL = text(
    "model",
    "gaussian_process, power_law_all, or power_law or shifted followed by its descriptors: "
    "a (area), p (design rain), s (slope), sf (shape factor), cn (curve number).",
)
_FIGURES = {
    "observed_m3s": "From the gauge's own record, if the model rests on it.",
    "estimated_m3s": "From the model fitted to all the gauges.",
    "estimated_error": "The standard error of its logarithm.",
    "cross_validated_m3s": "From the fold that left this gauge out.",
    "cross_validated_error": "The standard error of its logarithm.",
    "apart_m3s": "The index flood from all the gauges but the basin's own.",
    "apart_error": "The standard error of its logarithm.",
}


@per_study(
    "What each regression says of each basin of its region, gauged or not.",
    key=[BASIN_ID, REGION_ID, TARGET, MODEL],
    columns=[number(name, comment, optional=True) for name, comment in _FIGURES.items()],
    is_shown=False,
)
def regression_trials(
    basins: dict[str, Basin], regression_targets: RegressionTargets, design_rain: DesignRain
) -> pd.DataFrame:
    regions = study_of(basins, regression_targets, design_rain).regions
    return pd.concat(_rows(region, model) for region in regions for model in region.models)


def trials_of(study: RegressionStudy, rows: pd.DataFrame) -> Iterator[tuple[Region, list[Trial]]]:
    """Each region with its trials, from the `rows` of regression_trials."""
    figures, targets = floats(rows[list(_FIGURES)]), pd.Index(TARGETS).get_indexer(rows.target)
    places = rows.groupby([rows.region_id.fillna(""), "model"]).indices

    def trial(region: Region, model: Model) -> Trial:
        own, found = places[region.region_id or "", model.name], _blank(region)
        basins = region.basin_ids.get_indexer(rows.basin_id.array[own])
        found[:, basins, targets[own]] = figures[own].T
        used = model.rows(region.gauges)
        gauged = found[:, region.gauge_rows[used]]
        predictions = gauged[3:5], found[1:3], found[5:, :, INDEX]
        return Trial(model, used, gauged[0], *(Prediction(*pair) for pair in predictions))

    for region in study.regions:
        yield region, [trial(region, model) for model in region.models]


def _rows(region: Region, model: Model) -> pd.DataFrame:
    trial = validation.trial(model, region.gauges, region.sites, region.gauge_rows)
    found, gauged = _blank(region), region.gauge_rows[trial.rows]
    found[0, gauged], found[3:5, gauged] = trial.observed_m3s, trial.unseen
    found[1:3], found[5:, :, INDEX] = trial.at_sites, trial.apart
    found[np.isinf(found)] = np.nan
    key = {
        "basin_id": region.basin_ids.repeat(len(TARGETS)),
        "target": np.tile(TARGETS, len(region.basin_ids)),
        "region_id": region.region_id,
        "model": model.name,
    }
    return pd.DataFrame(key | dict(zip(_FIGURES, found.reshape(len(found), -1), strict=True)))


def _blank(region: Region) -> Floats:
    """As (figure, basin, target)."""
    return np.full((len(_FIGURES), len(region.basin_ids), len(TARGETS)), np.nan)
