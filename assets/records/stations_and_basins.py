"""Loading what the study lists: its stations and basins."""

from functools import partial
from typing import Annotated, Any

import pandas as pd

from warehouse.errors import InputError, StudyError, suggestion
from warehouse.store import schema, tables
from warehouse.store.database import Database
from warehouse.study import headers
from warehouse.study.basins import read_basins
from warehouse.study.stations import read_stations

from ..mechanism.asset import table_asset
from ..mechanism.findings import Findings, of_errors
from ..mechanism.inputs import Query
from ..mechanism.step import DONE, Status, failure
from ..mechanism.workspace import Workspace
from . import running_years

_listing = partial(table_asset, check="accepted", demands="Nothing was set aside.")

OUTLETS = "(SELECT basin_id, outlet_station_id AS station_id FROM store.basins)"

# Loaded with the basins, so it has no asset of its own.
BasinCells = Annotated[pd.DataFrame, Query("store.basin_cells", ("basin_id", "cell"), ("basins",))]


@_listing(tables.stations, after=["readings"])
def stations(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """A bad row is set aside. If the whole file is unreadable, the earlier stations stay."""
    with workspace.database.transaction():
        try:
            listing = read_stations(workspace.study, tables.stations.columns.keys())
        except InputError as error:
            errors = [error]
        else:
            errors = [error for _, error in listing.refused]
            completed = headers.complete_stations(listing.frame, _headers(workspace.database))
            schema.rewrite(workspace.database, tables.stations, completed)
        workspace.record_refusals("stations", errors)
    return {}, of_errors(errors)


@_listing(tables.basins, after=["stations"])
def basins(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """Also loads the cells and the running years. A basin with a bad row or file is failed."""
    database = workspace.database
    listing, cells = read_basins(
        workspace.study, database.read(tables.stations), tables.basins.columns.keys()
    )
    ids = list(listing.frame.basin_id)
    for unknown in workspace.study.settings.basins.keys() - ids:
        hint = suggestion(unknown, ids) or " Correct or remove its section."
        raise StudyError(f"floodmark.toml: basin '{unknown}' is not in basins.csv.{hint}")

    failures = {key: failure(str(error)) for key, error in listing.refused}
    statuses = {basin_id: failures.get(basin_id, Status(DONE)) for basin_id in ids}
    all_cells = [frame.assign(basin_id=basin_id) for basin_id, frame in cells.items()]
    errors = [error for _, error in listing.refused]
    with database.transaction():
        _forget_removed_basins(workspace, ids)
        schema.rewrite(
            database, tables.basins, headers.complete_basins(listing.frame, _headers(database))
        )
        database.replace(tables.basin_cells, pd.concat(all_cells or [pd.DataFrame()]))
        running_years.store(workspace, ids)
        workspace.record_loaded(tables.basins, statuses)
        workspace.record_refusals("basins", errors)
    return {"cells": sum(map(len, all_cells))}, of_errors(errors)


def _headers(database: Database) -> headers.Headers:
    return headers.by_station(database.read(tables.file_headers))


def _forget_removed_basins(workspace: Workspace, ids: list[str]) -> None:
    database = workspace.database
    # From both, since an upgrade may have emptied either.
    had = "SELECT basin_id FROM store.basin_status UNION SELECT basin_id FROM store.basins"
    gone = {basin_id for (basin_id,) in database.rows(had)}.difference(ids)
    for table in workspace.tables.values():
        if gone and "basin_id" in table.columns and not table.info["kept"]:
            database.delete(table, basin_id=gone)
