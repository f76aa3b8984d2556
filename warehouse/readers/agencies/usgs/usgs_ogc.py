"""GeoJSON from the USGS Water Data OGC API: daily and continuous values, and peaks."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from warehouse.readers.agencies.common import documents
from warehouse.readers.agencies.common.cells import refuse
from warehouse.readers.agencies.common.channels import Channel, Format
from warehouse.readers.agencies.common.headers import described, last_rows
from warehouse.readers.agencies.usgs import usgs_codes as usgs
from warehouse.readers.agencies.usgs import usgs_peak_formats
from warehouse.readers.contents import Contents
from warehouse.readers.sheets.source import Source

_FORMAT = Format(
    name="USGS OGC API",
    wanted=usgs.WANTED,
    missing=usgs.MISSING,
    meanings=usgs.MEANINGS,
    rivals="all",
)
_SERIES = ["site", "parameter_code", "statistic_id", "unit_of_measure", "time_series_id"]
PROPERTIES = [
    *("monitoring_location_id", *_SERIES[1:], "time", "value", "approval_status", "qualifier"),
    *("water_year", "year", "month", "day", "peak_since"),
]


def recognises(source: Source) -> bool:
    kinds = ('"statistic_id"', '"water_year"')
    return any(documents.mentions(source, '"monitoring_location_id"', kind) for kind in kinds)


def read(source: Source) -> Contents:
    document = documents.parsed(source)
    names = [*(f"properties.{name}" for name in PROPERTIES), "geometry.coordinates"]
    cells = documents.items(source, document.get("features"), names)
    cells.columns = [*PROPERTIES, "place"]
    cells[["longitude", "latitude"]] = cells.place.str.extract(r"([^,]*),?([^,]*)")
    links = documents.items(source, document.get("links", []), ["rel"])
    return contents(source, cells, [documents.FIRST_PAGE] if (links.rel == "next").any() else [])


def contents(source: Source, cells: pd.DataFrame, notes: list[str]) -> Contents:
    """From the service's properties, a longitude and a latitude."""
    refuse(source, cells.time, cells.monitoring_location_id == "", "has no station")
    cells = cells.assign(
        site=usgs.site_numbers(cells.monitoring_location_id),
        qualifier=cells.qualifier.str.findall(r"[A-Z_]{3,}").str.join(",").astype("str"),
    )
    places = last_rows(cells[["longitude", "latitude"]], cells.site)
    headers = {site: described(place) for site, place in places.items()}
    if (cells.water_year != "").any() and (cells.statistic_id == "").all():
        return replace(usgs_peak_formats.from_ogc(source, cells, headers), notes=notes)
    return _FORMAT.contents(source, _channels(source, cells), headers, notes)


def _channels(source: Source, cells: pd.DataFrame) -> Iterator[Channel]:
    for (site, parameter, statistic, unit, series), rows in cells.groupby(_SERIES):
        if quantity := usgs.quantity(parameter, statistic):
            yield Channel(
                name=series or parameter,
                variable=quantity[0],
                unit=unit or quantity[1],
                cells=usgs.with_dry_river(quantity[0], rows.value, rows.qualifier),
                station=site,
                stamps=usgs.stamps(source, rows.time, not rows.time.str.contains(":").any()),
                codes=(rows.approval_status + "," + rows.qualifier).str.strip(","),
                closes_totals=True,
            )
