"""Each basin's pooling group, without the basin's own gauge."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from warehouse.hydrology.regional.held_out import Group, Pool, Record
from warehouse.study.basin import Basin

from ..mechanism.columns import floats, typed

# A record is named by its basin and series.
Key = tuple[str, str]


class _Membership(NamedTuple):
    basin_id: str
    group_id: str
    series: str
    is_pooled: bool
    is_served: bool


class Groups(NamedTuple):
    """Each group's records; and each basin's group, with the record in it of its own gauge."""

    members: dict[str, list[Key]]
    served: dict[str, tuple[str, Key | None]]

    @classmethod
    def of(cls, pooling_groups: pd.DataFrame, basins: Mapping[str, Basin]) -> "Groups":
        rows, members, by_outlet = typed(pooling_groups, _Membership), defaultdict(list), {}
        places = [(row.group_id, basins[row.basin_id].outlet_station_id) for row in rows]
        for row, place in zip(rows, places, strict=True):
            if row.is_pooled:
                by_outlet[place] = row.basin_id, row.series
                members[row.group_id].append(by_outlet[place])
        served = {
            row.basin_id: (row.group_id, by_outlet.get(place))
            for row, place in zip(rows, places, strict=True)
            if row.is_served
        }
        return cls(members, served)


def records_of(natural_maxima: pd.DataFrame) -> dict[Key, Record]:
    years, maxima = natural_maxima.year.to_numpy(np.int64), floats(natural_maxima.discharge_m3s)
    found = natural_maxima.groupby(["basin_id", "series"]).indices
    return {key: Record(years[rows], maxima[rows]) for key, rows in sorted(found.items())}


def pools_of(
    natural_maxima: pd.DataFrame,
    gauge_means: pd.DataFrame,
    pooling_groups: pd.DataFrame,
    basins: Mapping[str, Basin],
) -> dict[str, Pool]:
    """For each gauged basin, whose own record is the series of its mean."""
    records, (members, served) = records_of(natural_maxima), Groups.of(pooling_groups, basins)
    groups = {name: Group([records[key] for key in keys]) for name, keys in members.items()}
    found = {}
    for basin_id, series in zip(gauge_means.basin_id, gauge_means.series, strict=True):
        if basin_id in served:
            name, own = served[basin_id]
            found[basin_id] = Pool(records[basin_id, series], groups[name], own and records[own])
    return found
