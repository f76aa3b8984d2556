"""The shapes in which a what-if rain falls."""

import numpy as np
import pandas as pd

from warehouse.hydrology.base import RAIN_DURATIONS_DAYS, Floats
from warehouse.hydrology.warning import synthetic_storms
from warehouse.store.columns import BASIN_ID, DURATION_DAYS
from warehouse.store.declare import integer, number

from ..mechanism.asset import per_basin
from ..mechanism.columns import floats
from .synthetic_floods import fragments_of


@per_basin(
    "The floods' fragments, and where they are few, more from the largest annual rains.",
    key=[BASIN_ID, DURATION_DAYS, integer("shape", "From 0.", 0), integer("day", "From 0.", 0)],
    columns=[number("share", "The day's share of the rain.", 0)],
    is_shown=False,
)
def outlook_shapes(
    model_forcing: pd.DataFrame, rainfall_maxima: pd.DataFrame, rain_fragments: pd.DataFrame | None
) -> pd.DataFrame:
    found, rain_mm = [], floats(model_forcing.precipitation_mm)
    for days in RAIN_DURATIONS_DAYS:
        own = [] if rain_fragments is None else list(floats(fragments_of(rain_fragments, days)))
        storms = rainfall_maxima.end_date[rainfall_maxima.duration_days == days]
        ends = model_forcing.date.searchsorted(storms)
        shapes = synthetic_storms.made_up(own, rain_mm, ends, days).reshape(-1, days)
        shape, day = np.indices(shapes.shape).reshape(2, -1)
        found.append(np.column_stack((np.full(len(day), days), shape, day, shapes.ravel())))
    return pd.DataFrame(np.vstack(found), columns=["duration_days", "shape", "day", "share"])


def shapes_of(outlook_shapes: pd.DataFrame, days: int) -> Floats:
    """A row a shape and a column a day."""
    return floats(outlook_shapes.share)[outlook_shapes.duration_days == days].reshape(-1, days)
