"""What turns the model's flow into the gauge's, fitted once a year."""

import json
from dataclasses import asdict
from typing import Annotated

import numpy as np
import pandas as pd

from warehouse.hydrology.warning.correction import Correction, Scale
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import text

from ..mechanism.asset import per_basin
from ..mechanism.inputs import Query
from ..records.forecasts import forecasts
from ..runoff.young_models import YEARLY_UNLESS_YOUNG
from .levels import flood_curves, paired_flows


@per_basin(
    "The correction of the model's flow, for each basin that has a forecast.",
    key=[BASIN_ID],
    columns=[text("correction", "Its scale, weights and scatters, as JSON.")],
    pace=YEARLY_UNLESS_YOUNG,
    is_shown=False,
)
def forecast_corrections(
    forecasts: Annotated[pd.DataFrame, Query.of(forecasts.table).presence()],
    model_states: pd.DataFrame,
    flood_fits: pd.DataFrame | None,
) -> pd.DataFrame:
    fitted = asdict(Correction.fit(*paired_flows(model_states), flood_curves(flood_fits)))
    return pd.DataFrame({"correction": [json.dumps(fitted, default=np.ndarray.tolist)]})


def correction_of(forecast_corrections: pd.DataFrame) -> Correction:
    stored = json.loads(forecast_corrections.correction[0])
    scale = Scale(**{name: np.array(flows) for name, flows in stored.pop("scale").items()})
    trickle = stored.pop("trickle")
    return Correction(scale, trickle=trickle, **{name: np.array(v) for name, v in stored.items()})
