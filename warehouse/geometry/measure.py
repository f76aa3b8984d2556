"""A basin's cells and descriptors, from whichever files it has."""

import shapely

from warehouse.geometry.outline import Outline
from warehouse.geometry.result import Geometry
from warehouse.geometry.sources import Sources
from warehouse.geometry.vectors import read_outline
from warehouse.hydrology.base import NotApplicable

AREA_TOLERANCE = 0.1


def measure(sources: Sources) -> Geometry:
    outline = read_outline(sources.outline, sources.crs) if sources.outline else None
    grid_files = [file for file in sources.files() if file != sources.outline]
    if outline and not grid_files:
        return _flat(outline, sources)
    try:
        from warehouse.geometry import grids  # brings in rasterio and pyflwdir
    except ImportError:
        raise grid_files[0].needs_extra() from None

    outline = outline or grids.outline_of(grid_files[0], sources.crs, sources.area_km2)
    geometry = _flat(outline, sources)
    if sources.elevation:
        geometry = grids.with_relief(geometry, outline, sources.elevation, sources.crs)
    for name, file in sources.rasters.items():
        try:
            geometry.descriptors[name] = grids.mean_over(outline, file, sources.crs)
        except NotApplicable as reason:
            geometry.notes.append(f"{file.name}: {reason}")
    return geometry


def _flat(outline: Outline, sources: Sources) -> Geometry:
    """What the outline tells by itself."""
    longitude, latitude, areas = (values.tolist() for values in outline.cells())
    notes = [] if sources.elevation else ["no elevation grid"]
    if (parts := shapely.get_num_geometries(outline.shape)) > 1:
        notes.append(f"the outline has {parts} parts")
    if sources.area_km2 and abs(outline.area_km2 / sources.area_km2 - 1) > AREA_TOLERANCE:
        notes.append(
            f"the outline encloses {outline.area_km2:.4g} km², "
            f"but basins.csv gives {sources.area_km2:g}"
        )
    cells = {"longitude": longitude, "latitude": latitude, "area_km2": areas}
    return Geometry(cells, {"area_km2": outline.area_km2}, notes)
