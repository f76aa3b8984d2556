"""Reading stations.csv."""

from typing import Any

import pandas as pd

from warehouse.readers.rows import Row
from warehouse.readers.table import read_table
from warehouse.store import tables
from warehouse.study.folder import Folder
from warehouse.study.listing import Listing, read_listing
from warehouse.study.places import place_of


def read_stations(folder: Folder) -> Listing:
    """The file is optional: a study of basin averages may need no places."""
    path, known = folder.root / "stations.csv", tables.stations.columns.keys()
    if not path.exists():
        return Listing(pd.DataFrame(columns=known), [])
    return read_listing(read_table(path, path.name), "station_id", known, _station)


def _station(row: Row) -> dict[str, Any]:
    longitude, latitude = place_of(row)
    return {
        "longitude": longitude,
        "latitude": latitude,
        "x": row.number("x"),
        "y": row.number("y"),
        "crs": row.text("crs"),
        "elevation_m": row.number("elevation_m", within=(-500, 9000)),
    }
