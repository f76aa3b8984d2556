"""Each basin's pooling group, without the basin's own gauge."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from warehouse.hydrology.regional.held_out import Pool, Record
from warehouse.study.basin import Basin

from ..mechanism.columns import floats

Key = tuple[str, str]


def other_gauges(pooling_groups: pd.DataFrame, basins: Mapping[str, Basin]) -> dict[str, list[Key]]:
    """Each is named by its basin and series."""
    members = {
        group_id: list(zip(rows.basin_id, rows.series, strict=True))
        for group_id, rows in pooling_groups[pooling_groups.is_pooled].groupby("group_id")
    }
    outlets = {basin_id: basin.outlet_station_id for basin_id, basin in basins.items()}
    return {
        row.basin_id: [k for k in members[row.group_id] if outlets[k[0]] != outlets[row.basin_id]]
        for row in pooling_groups[pooling_groups.is_served].itertuples()
    }


def pools_of(
    natural_maxima: pd.DataFrame,
    gauge_means: pd.DataFrame,
    pooling_groups: pd.DataFrame,
    basins: Mapping[str, Basin],
) -> dict[str, Pool]:
    """For each gauged basin, whose own record is the series of its mean."""
    records = {
        key: Record(rows.year.to_numpy(np.int64), floats(rows.discharge_m3s))
        for key, rows in natural_maxima.groupby(["basin_id", "series"])
    }
    others = other_gauges(pooling_groups, basins)
    return {
        basin_id: Pool(records[basin_id, series], [records[key] for key in others[basin_id]])
        for basin_id, series in zip(gauge_means.basin_id, gauge_means.series, strict=True)
        if basin_id in others
    }
