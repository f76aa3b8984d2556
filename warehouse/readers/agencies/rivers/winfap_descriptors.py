"""WINFAP catchment descriptors (.CD3), which come without values."""

from warehouse.readers.agencies.common.headers import Header, header, measure
from warehouse.readers.agencies.rivers import winfap_sections as winfap
from warehouse.readers.contents import Contents, joined
from warehouse.readers.sheets.source import Source

# The column of basins.csv, and what to divide by: DPSBAR is in metres a kilometre.
_DESCRIPTORS = {
    "NOMINAL AREA": ("area_km2", 1),
    "DTM AREA": ("area_km2", 1),  # wins, since the other descriptors are of this area
    "ALTBAR": ("basin_elevation_m", 1),
    "BFIHOST": ("baseflow_index", 1),
    "DPSBAR": ("slope_pct", 10),
    "FARL": ("lake_attenuation", 1),
    "LDP": ("length_km", 1),
    "PROPWET": ("wet_fraction", 1),
    "RMED-1D": ("rain_1day_median_mm", 1),
    "SAAR": ("annual_rain_mm", 1),
    "SPRHOST": ("standard_runoff_pct", 1),
    "URBEXT2000": ("urban_fraction", 1),
}
_GRIDS = {"GB": "EPSG:27700", "IRELAND": "EPSG:29902"}


def recognises(source: Source) -> bool:
    return winfap.has_section(source, "CDS DETAILS", "DESCRIPTORS")


def read(source: Source) -> Contents:
    found = winfap.sections(source)
    rows = found.get("CDS DETAILS", []) + winfap.section(source, found, "DESCRIPTORS")
    entries = winfap.entries(rows)
    names = (", ".join(filter(None, entries.get(key, []))) for key in ("NAME", "LOCATION"))
    facts = header(name=" at ".join(filter(None, names))) | _outlet(entries.get("IHDTM NGR", []))
    for key, (column, divisor) in _DESCRIPTORS.items():
        # None can be negative: that is a missing code, of which -9.999 is the usual one.
        if key in entries and (value := measure(entries[key][0])) is not None and value >= 0:
            facts[column] = round(value / divisor, 9)
    station = winfap.station_number(source, found)
    return Contents("WINFAP catchment descriptors", joined([]), {station: facts})


def _outlet(reference: list[str]) -> Header:
    grid, easting, northing = [*reference, "", "", ""][:3]
    x, y, crs = measure(easting), measure(northing), _GRIDS.get(grid.upper())
    return {"x": x, "y": y, "crs": crs} if x and y and crs and min(x, y) > 0 else {}
