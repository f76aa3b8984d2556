"""The USGS Water Data OGC API as CSV: the service's own, or a table that dataretrieval made."""

import pandas as pd

from warehouse.readers.agencies.common.layouts import Layout
from warehouse.readers.agencies.usgs import usgs_ogc
from warehouse.readers.contents import Contents
from warehouse.readers.sheets.source import Source

_LAYOUT = Layout(needs=["monitoring_location_id", "parameter_code", "time", "value"])


def recognises(source: Source) -> bool:
    return _LAYOUT.recognises(source)


def read(source: Source) -> Contents:
    """Saving makes numbers of codes, and NA of what is empty."""
    table = _LAYOUT.table(source)
    cells = pd.DataFrame({name: table[name] for name in usgs_ogc.PROPERTIES}).replace("NA", "")
    for name in ("parameter_code", "statistic_id", "water_year", "year", "month", "day"):
        cells[name] = cells[name].str.removesuffix(".0")
    for name in ("parameter_code", "statistic_id"):
        cells[name] = cells[name].mask(cells[name] != "", cells[name].str.zfill(5))
    return usgs_ogc.contents(source, cells.assign(longitude=table["x"], latitude=table["y"]), [])
