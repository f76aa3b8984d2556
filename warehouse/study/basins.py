"""Reading basins.csv and each basin's cells."""

from typing import Any

import numpy as np
import pandas as pd

from warehouse.errors import InputError, StudyError
from warehouse.readers.rows import Row
from warehouse.readers.table import TextTable
from warehouse.store import tables
from warehouse.study.listing import Listing, read_listing
from warehouse.study.places import centre, place_of, to_degrees
from warehouse.study.study import Study


def read_basins(study: Study, stations: pd.DataFrame) -> tuple[Listing, dict[str, pd.DataFrame]]:
    """The basins, and the cells of those that have them."""
    folder = study.folder
    # Looked up, never joined to a path, so that an id cannot lead outside the study.
    files = {path.stem: path for path in folder.files("basins") if path.suffix.lower() == ".csv"}
    places = stations.dropna(subset="longitude").set_index("station_id")
    cells: dict[str, pd.DataFrame] = {}

    def parse(row: Row) -> dict[str, Any]:
        basin, basin_id = _basin(row), str(row.text("basin_id"))
        if basin_id in files:
            own = _cells(study.table(files[basin_id]), row)
            cells[basin_id] = own
            basin["area_km2"] = basin["area_km2"] or own.area_km2.sum()
            if basin["longitude"] is None and own.longitude.notna().all():
                basin["longitude"], basin["latitude"] = centre(
                    own.longitude, own.latitude, own.area_km2
                )
        if basin["longitude"] is None and basin["outlet_station_id"] in places.index:
            basin |= places.loc[basin["outlet_station_id"], ["longitude", "latitude"]].to_dict()
        return basin

    try:
        table = study.listing("basins")
        listing = read_listing(table, "basin_id", tables.basins.columns.keys(), parse)
    except InputError as error:
        raise StudyError(str(error)) from None
    if listing.frame.empty:
        raise StudyError("basins.csv lists no basin. Add a row with basin_id and area_km2.")
    return listing, cells


def _basin(row: Row) -> dict[str, Any]:
    longitude, latitude = place_of(row)
    texts = ("outlet_station_id", "forcing_station_id", "crs", "region_id", "donor_basin_id")
    sizes = ("area_km2", "event_threshold_m3s", "bankfull_m3s")
    return (
        {"longitude": longitude, "latitude": latitude, "x": row.number("x"), "y": row.number("y")}
        | {name: row.text(name) for name in texts}
        | {name: row.positive(name) for name in sizes}
    )


def _cells(table: TextTable, basin: Row) -> pd.DataFrame:
    """Cells, or without x and y, elevation bands."""
    table.require("elevation_m", "area_km2")
    cells = pd.DataFrame(
        {
            "elevation_m": table.filled_numbers("elevation_m", within=(-500, 9000)),
            "area_km2": table.filled_numbers("area_km2", within=(0, 1e7)),
            "longitude": np.nan,
            "latitude": np.nan,
        }
    )
    if not cells.area_km2.sum():
        raise InputError(
            table.file, None, "it has no cell with an area", "Add rows or delete the file."
        )
    if {"x", "y"} & set(table.names):
        table.require("x", "y")
        x, y = table.filled_numbers("x"), table.filled_numbers("y")
        cells["longitude"], cells["latitude"] = to_degrees(x, y, basin.text("crs"), basin)
    return cells[cells.area_km2 > 0].assign(cell=lambda kept: kept.index + 1)
