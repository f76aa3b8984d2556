"""Whether a basin's multi-event simulation may be trusted."""

import numpy as np
import pandas as pd

from warehouse.hydrology.base import Bools
from warehouse.hydrology.storms import causes, checklist
from warehouse.store.columns import BASIN_ID

from ..frequency.model_checks import CHECK_COLUMNS, CHECK_NAME
from ..mechanism.asset import per_basin
from ..mechanism.columns import floats
from .hourly_floods import Thaws
from .mixtures import Gauge
from .simulation import Simulation


@per_basin(
    "The checklist behind the verdict on a multi-event simulation.",
    key=[BASIN_ID, CHECK_NAME],
    columns=CHECK_COLUMNS,
    despite=["model_states"],
)
def multi_event_checks(
    simulation: Simulation, event_model_skill: pd.DataFrame | None, gauge: Gauge, thaws: Thaws
) -> pd.DataFrame:
    nse = errors = np.empty(0)
    if event_model_skill is not None:
        validation = event_model_skill[event_model_skill.period == "validation"]
        nse, errors = floats(validation[["nse", "peak_error"]]).T
    peaks, _ = simulation.present.peaks_and_volumes(simulation.storms())
    simulated = peaks.times(simulation.to_m3s).quantiles(
        simulation.shares, 1 / checklist.JUDGED_PERIODS_YEARS
    )
    curve, years, _ = gauge.observed() or (None, 0, False)
    return pd.DataFrame(
        [
            checklist.validation_skill(nse),
            checklist.peak_bias(errors),
            checklist.gauge_agreement(simulated, curve, years),
            checklist.storm_factor(simulation.present.rain_factor),
            checklist.floods_from_rain(_are_from_rain(gauge.design_flood_evidence, thaws)),
            checklist.own_shapes(len(simulation.own.depths_mm) if simulation.own else 0),
        ]
    )


def _are_from_rain(evidence: pd.DataFrame | None, thaws: Thaws) -> Bools:
    """For each annual flood on a day whose rain is known."""
    if evidence is None or (rain := thaws.basin_rainfall) is None:
        return np.empty(0, bool)
    # A listed flood that is dated by its month or year alone stands on the first of a month.
    has_day = evidence.source_file.isna() | (evidence.date.dt.day != 1)
    floods = evidence[evidence.is_used & (evidence.lower_m3s > 0) & has_day]
    has_rained, is_known = causes.has_rained(floats(rain.precipitation_mm))
    return (has_rained & ~thaws.on(rain.date))[is_known & rain.date.isin(floods.date).to_numpy()]
