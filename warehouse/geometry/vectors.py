"""Reading outlines: GeoJSON, shapefiles and GeoPackages."""

import json
import re
import warnings
from typing import Any

import numpy as np
import shapely

from warehouse.errors import InputError
from warehouse.geometry.crs import crs_of
from warehouse.geometry.outline import Outline
from warehouse.geometry.sources import File

MOST_BYTES = 100 * 2**20
# GDAL picks its driver by content, and some drivers follow references to other files and hosts.
_SIGNATURES = {
    ".shp": ("shapefile", rb"\x00\x00\x27\x0a"),
    ".gpkg": ("GeoPackage", rb"SQLite format 3\x00.{52}GP"),
}


def read_outline(file: File, fallback_crs: str | None) -> Outline:
    try:
        if file.path.stat().st_size > MOST_BYTES:
            cause = f"it is larger than {MOST_BYTES >> 20} MB"
            raise file.fault(cause, "Export the basin's outline alone, or simplify it.")
        shapes, stated = _geojson(file) if file.suffix == ".geojson" else _through_gdal(file)
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError, shapely.errors.ShapelyError) as error:
        raise file.unreadable(error) from None
    polygons = _polygons(shapes)
    if not polygons:
        raise file.fault("it holds no polygon", "Export the outline as a polygon, not as lines.")
    return Outline.of(polygons, crs_of(file, stated, fallback_crs), file)


def _geojson(file: File) -> tuple[Any, str | None]:
    """Not through GDAL, which would fetch a crs that is given as a link."""
    text = file.path.read_bytes().decode("utf-8-sig", errors="replace")
    document = json.loads(text)
    try:
        features = document.get("features", [document])
        geometries = filter(None, (feature.get("geometry", feature) for feature in features))
        shapes = [shapely.from_geojson(json.dumps(geometry)) for geometry in geometries]
        named = (document.get("crs") or {}).get("properties", {}).get("name")
    except (AttributeError, TypeError):
        raise file.fault("it is not GeoJSON", "Export it again.") from None
    if named:
        return shapes, str(named)
    # The standard prescribes degrees, but projected files without a crs are common.
    in_degrees = np.all(np.abs(shapely.get_coordinates(shapes)) <= (360, 90))
    return shapes, "EPSG:4326" if in_degrees else None


def _through_gdal(file: File) -> tuple[Any, str | None]:
    try:
        import pyogrio
    except ImportError:
        raise file.needs_extra() from None
    kind, signature = _SIGNATURES[file.suffix]
    with file.path.open("rb") as stream:
        if not re.match(signature, stream.read(100), re.DOTALL):
            raise file.fault(f"it is not a {kind}", "Export it again.")
    if file.suffix == ".shp" and not file.sidecar(".shx"):
        raise file.fault("its .shx file is missing", "Copy all the files of the shapefile.")
    with warnings.catch_warnings(action="ignore"):
        layer = _layer(file, pyogrio.list_layers(file.path))
        about, _, shapes, _ = pyogrio.raw.read(file.path, layer=layer, columns=[], force_2d=True)
    crs = about["crs"]
    # A GeoPackage has placeholder systems where it has none.
    return shapely.from_wkb(shapes), None if crs and '["undefined' in crs[:30].lower() else crs


def _layer(file: File, layers: Any) -> str:
    """The only layer of polygons, or the one named after the basin."""
    names = [name for name, kind in layers if kind and not re.search("Point|Line", kind)]
    if file.path.stem in names:
        return file.path.stem
    if len(names) != 1:
        raise file.fault(
            f"it has {len(names)} layers of polygons",
            f"Keep exactly one, or name the outline's layer '{file.path.stem}'.",
        )
    return names[0]


def _polygons(shapes: Any) -> list[shapely.Geometry]:
    """Points and lines, such as an outlet or a river, are passed over."""
    parts = shapely.get_parts(shapely.get_parts(np.array(shapes, dtype=object)))
    return [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]
