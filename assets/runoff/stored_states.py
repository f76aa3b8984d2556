"""The model's state late in the last ended year, from which each morning runs on."""

import json
from typing import Annotated

import numpy as np
import pandas as pd

from warehouse.hydrology.base import Floats, NotApplicable
from warehouse.hydrology.runoff import model
from warehouse.hydrology.runoff.parameters import NAMES
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import date, number, text

from ..mechanism.asset import per_basin
from ..mechanism.columns import floats
from ..mechanism.inputs import Query
from ..mechanism.pace import SEAM_DAYS
from .basin_model import BEST, forcing_of, parameters_of

# Before the seam of the daily series, and before the days that an outlook looks back on.
_DAYS_BEFORE_THE_END = SEAM_DAYS + 20


def _since_state(table: str) -> Query:
    """All of it, for a basin that has no stored state."""
    sql = f"""(
        SELECT own.* FROM store.{table} AS own
        LEFT JOIN (SELECT DISTINCT basin_id, as_of FROM store.stored_states) USING (basin_id)
        WHERE as_of IS NULL OR date > as_of
    )"""
    return Query(sql, ("basin_id", "date"), (table, "stored_states"))


ForcingSinceState = Annotated[pd.DataFrame, _since_state("model_forcing")]
FlowSinceState = Annotated[pd.DataFrame, _since_state("basin_discharge")]


@per_basin(
    "The whole state of the model under each parameter set, late in the last ended year.",
    key=[BASIN_ID, text("name", "As in parameter_sets.")],
    columns=[
        date("began", "The day on which the run began from cold."),
        date("as_of", "The day at whose end it holds."),
        text("parameters", "In the model's order, as JSON."),
        text("state", "Every store, as JSON."),
        number("pet_mm", "The mean evaporation of the ended years, which what-if storms meet."),
    ],
    despite=["parameter_sets"],
    is_shown=False,
)
def stored_states(
    model_parameters: pd.DataFrame,
    model_forcing: pd.DataFrame,
    elevation_zones: pd.DataFrame,
    parameter_sets: pd.DataFrame | None,
) -> pd.DataFrame:
    if (days := model_forcing[:-_DAYS_BEFORE_THE_END]).empty:
        raise NotApplicable("the weather has no year that has ended")
    sets = {BEST: floats(parameters_of(model_parameters).value)}
    if parameter_sets is not None:
        others = parameter_sets[parameter_sets.name != BEST]
        sets |= zip(others.name, floats(others[list(NAMES)]), strict=True)
    runs = model.simulate_each(np.array(list(sets.values())), forcing_of(days, elevation_zones))
    return pd.DataFrame(
        {
            "name": list(sets),
            "began": days.date.iloc[0],
            "as_of": days.date.iloc[-1],
            "parameters": [json.dumps(values.tolist()) for values in sets.values()],
            "state": [json.dumps(run.states[-1].tolist()) for run in runs],
            "pet_mm": model_forcing.pet_mm.mean(),
        }
    )


def unpacked(texts: pd.Series) -> Floats:
    """A row for each set's parameters or state."""
    return np.array([json.loads(one) for one in texts])


def best_state(stored_states: pd.DataFrame | None) -> Floats | None:
    if stored_states is None:
        return None
    return unpacked(stored_states.state[stored_states.name == BEST])[0]
