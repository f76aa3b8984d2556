import sys

import numpy as np
import pytest
import rasterio.shutil
import shapely

import warehouse.geometry
from tests.geometry.terrain import BOX, UTM, grid, outline, plane, refusal


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stated": False}, "states no coordinate reference system"),
        ({"ground": lambda x, y: np.where(y > 1010, np.nan, plane(x, y))}, "data for 7"),
        ({"here": "+proj=aeqd +lon_0=9 +lat_0=56"}, "data for 0%"),
        ({"here": "+proj=aeqd +lon_0=9 +lat_0=55 +x_0=2500 +ellps=WGS84"}, "data for 50%"),
        ({"ground": lambda x, y: 100 * plane(x, y)}, "it has an elevation of"),
        ({"crs": "+proj=utm +zone=32 +units=us-ft"}, "heights have no unit"),
    ],
)
def test_unfit_grids(tmp_path, options, message):
    outline(tmp_path / "basins/a.geojson")
    grid(tmp_path / "basins/a.tif", **options)
    assert (found := refusal(tmp_path)).startswith("basins/a.tif: ")
    assert message in found


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"crs": UTM, "stated": False}, "states no coordinate reference system"),
        ({"shape": shapely.LineString(BOX.exterior)}, "holds no polygon"),
        ({"shape": shapely.box(0, 0, 1, 1)}, "encloses 1e-06 km²"),
    ],
)
def test_unfit_outlines(tmp_path, options, message):
    outline(tmp_path / "basins/a.geojson", **options)
    assert message in refusal(tmp_path)


def test_a_tile_is_not_taken_for_a_basin(tmp_path):
    grid(tmp_path / "basins/a.tif")
    assert "not clipped" in refusal(tmp_path)


def test_two_outlines(tmp_path):
    outline(tmp_path / "basins/a.geojson")
    outline(tmp_path / "basins/a.shp")
    assert "Keep one" in refusal(tmp_path)


def test_two_layers(tmp_path):
    for layer in ("soils", "lakes"):
        outline(tmp_path / "basins/a.gpkg", layer=layer)
    assert "2 layers" in refusal(tmp_path)


@pytest.mark.parametrize("kept", [0, 0.1, 0.6])
@pytest.mark.parametrize("name", ["a.geojson", "a.shp", "a.gpkg", "a.tif", "a.asc"])
def test_files_cut_short(tmp_path, name, kept):
    path = tmp_path / "basins" / name
    (grid if name in ("a.tif", "a.asc") else outline)(path)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    assert refusal(tmp_path).startswith(f"basins/{name}: ")


@pytest.mark.parametrize("name", ["a.tif", "a.asc"])
def test_a_virtual_grid_is_not_followed(tmp_path, name):
    outline(tmp_path / "basins/a.geojson")
    grid(tmp_path / "elsewhere.tif")
    rasterio.shutil.copy(tmp_path / "elsewhere.tif", tmp_path / "basins" / name, driver="VRT")
    assert "cannot be read" in refusal(tmp_path)


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.geojson"])
def test_a_virtual_outline_is_not_followed(tmp_path, name):
    outline(other := tmp_path / "basins/other.shp")
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    (tmp_path / "basins" / name).write_text(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")
    assert refusal(tmp_path).startswith(f"basins/{name}: ")


@pytest.mark.parametrize(("name", "write"), [("a.tif", grid), ("a.shp", outline)])
def test_without_the_extra(tmp_path, monkeypatch, name, write):
    write(tmp_path / "basins" / name)
    monkeypatch.delattr(warehouse.geometry, "grids", raising=False)
    monkeypatch.delitem(sys.modules, "warehouse.geometry.grids", raising=False)
    for library in ("rasterio", "pyogrio", "pyflwdir"):
        monkeypatch.setitem(sys.modules, library, None)
    monkeypatch.delitem(sys.modules, "warehouse.geometry.heights", raising=False)
    monkeypatch.delitem(sys.modules, "warehouse.geometry.rasters", raising=False)
    assert "pip install '.[gis]'" in refusal(tmp_path)
