"""Holding whole daily records against each other, on the workers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from quality import balance, neighbours
from quality.findings import Issue
from warehouse import variables
from warehouse.store.blocks import among, compact
from warehouse.store.database import Database, batches
from warehouse.study.basin import Basin

from ..mechanism.workspace import Workspace
from ..records.running_years import RUNNING_YEARS
from ..records.sharing_out import shared_out
from .basin_series import basin_discharge, basin_rainfall, basin_temperature
from .gauges import positions_km

BASIN_DAYS = {
    basin_rainfall.table: "precipitation_mm",
    basin_temperature.table: "temperature_c",
    basin_discharge.table: "discharge_m3s",
}
_BATCH = 24
_IS_DAILY_RAIN = f"variable = '{variables.RAIN}' AND resolution = 'day'"
_GAUGES = f"""
SELECT DISTINCT station_id FROM store.observation_blocks WHERE {_IS_DAILY_RAIN} AND usable_count > 0
"""
_RAIN = f"""
SELECT station_id AS owner, time, value FROM store.observations WHERE {_IS_DAILY_RAIN} AND is_used
"""

# Stations or basins, each with its values by time, in no order.
_Records = Mapping[str, pd.Series]


def of_neighbours(workspace: Workspace, placed: pd.DataFrame) -> Iterator[Issue]:
    database = workspace.database
    placed = placed[placed.station_id.isin([s for (s,) in database.rows(_GAUGES)])]
    nearest = neighbours.nearest(dict(zip(placed.station_id, positions_km(placed), strict=True)))
    rain: dict[str, pd.Series] = {}
    for batch in batches(dict.fromkeys(nearest, 1), _BATCH):
        rain |= _records(database, f"{_RAIN} AND {among(batch)}")

    def arguments(batch: list[str]) -> tuple[dict[str, list[str]], _Records]:
        near = {station_id: nearest[station_id] for station_id in batch}
        return near, {s: rain[s] for s in set(batch).union(*near.values())}

    return _issues(workspace, list(nearest), _neighbours, arguments)


def of_balances(workspace: Workspace) -> Iterator[Issue]:
    database, basins = workspace.database, workspace.basins
    sql = "SELECT DISTINCT basin_id FROM store.basin_gauges WHERE variable = ?"
    in_m3s = {basin_id for (basin_id,) in database.rows(sql, [variables.DISCHARGE])}
    starts = dict(database.rows(f"SELECT basin_id, year_start FROM {RUNNING_YEARS.fullname}"))
    with_rain = database.rows(f"SELECT DISTINCT basin_id FROM {basin_rainfall.table.fullname}")

    def arguments(batch: list[str]) -> tuple[Any, ...]:
        chosen = [
            (basins[b], variables.DISCHARGE if b in in_m3s else variables.RUNOFF, starts[b])
            for b in batch
        ]
        queries = (
            f"SELECT basin_id AS owner, date::TIMESTAMP AS time, {column} AS value "
            f"FROM {table.fullname} WHERE {among(batch, 'basin_id')}"
            for table, column in BASIN_DAYS.items()
        )
        return chosen, *(_records(database, sql) for sql in queries)

    with_area = sorted(b for (b,) in with_rain if basins[b].area_km2)
    return _issues(workspace, with_area, _balances, arguments)


def _issues(
    workspace: Workspace,
    ids: list[str],
    work: Callable[..., list[Issue]],
    arguments: Callable[[list[str]], Sequence[Any]],
) -> Iterator[Issue]:
    sizes = dict.fromkeys(ids, 1)
    for batch, found in shared_out(workspace.workers, sizes, _BATCH, work, arguments):
        if found is None:
            yield Issue("not_compared", f"every worker that compared '{batch[0]}' died")
        yield from found or ()


def _records(database: Database, sql: str) -> dict[str, pd.Series]:
    rows = compact(database.connection.execute(sql).to_arrow_table())
    time, value = rows.time.to_numpy(), rows.value.to_numpy()
    places = rows.groupby("owner", observed=True).indices
    return {owner: pd.Series(value[own], time[own]) for owner, own in places.items()}


def _neighbours(nearest: Mapping[str, list[str]], records: _Records) -> list[Issue]:
    rain = {station_id: _daily(values) for station_id, values in records.items()}
    return [
        issue
        for station_id, others in nearest.items()
        for issue in neighbours.compare(station_id, rain[station_id], [rain[s] for s in others])
    ]


def _balances(
    basins: list[tuple[Basin, str, Any]], rain: _Records, temperature: _Records, flow: _Records
) -> list[Issue]:
    found: list[Issue] = []
    for basin, variable, year_start in basins:
        if (basin_id := basin.basin_id) in flow:
            frame = _daily(rain[basin_id]).to_frame("precipitation_mm")
            frame["temperature_c"] = temperature.get(basin_id, np.nan)
            frame["discharge_m3s"] = flow[basin_id]
            found += balance.compare(basin, frame, variable, np.datetime64(year_start))
    return found


def _daily(values: pd.Series) -> pd.Series:
    """On every day from the first to the last."""
    return values.sort_index().asfreq("D")
