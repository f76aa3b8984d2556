import gzip

import numpy as np
import pytest
import shapely
from pytest import approx

from tests.geometry.terrain import BOX, DISC, UTM, basin, cone, grid, outline, plane, read, valley
from warehouse.geometry import rasters
from warehouse.hydrology.weather.zones import equal_area_zones


@pytest.mark.parametrize(
    ("outline_file", "outline_crs", "grid_file", "grid_crs"),
    [
        ("a.geojson", "EPSG:4326", "basins/a.tif", UTM),
        ("a.shp", "EPSG:3035", "basins/a.tif", "EPSG:4326"),
        ("a.gpkg", "EPSG:3857", "rasters/elevation.tif", "EPSG:3857"),
        ("a.geojson", UTM, "basins/a.asc", "EPSG:31467"),
    ],
)
def test_a_valley_is_the_same_in_any_crs(tmp_path, outline_file, outline_crs, grid_file, grid_crs):
    outline(tmp_path / "basins" / outline_file, BOX, outline_crs)
    grid(tmp_path / grid_file, valley, grid_crs)
    row, cells = basin(tmp_path)
    assert row.area_km2 == approx(8, rel=1e-4)
    assert cells.area_km2.sum() == approx(8, rel=1e-4)
    assert (row.longitude, row.latitude) == approx((9, 55), abs=1e-4)
    assert row.elevation_m == approx(600, abs=0.2)
    assert row.slope_pct == approx(np.hypot(2, 20), rel=0.02)
    assert row.length_km == approx(1 + 4, rel=0.02)  # down the side, then down the valley
    assert row.shape_factor == approx(8 / 25, rel=0.04)


def test_water_runs_straight_down_a_plane(tmp_path):
    outline(tmp_path / "basins/a.geojson", shapely.Polygon([(0, -2e3), (-1e3, 2e3), (1e3, 2e3)]))
    grid(tmp_path / "basins/a.tif")
    row, _ = basin(tmp_path)
    assert row.slope_pct == approx(10, rel=1e-4)
    assert row.length_km == approx(3 + np.sqrt(2), rel=0.02)  # along an edge, in eight directions


def test_slope_on_a_sheared_map(tmp_path):
    outline(tmp_path / "basins/a.geojson")
    grid(tmp_path / "basins/a.tif", crs="+proj=sinu +lon_0=-10 +ellps=WGS84")
    assert basin(tmp_path)[0].slope_pct == approx(10, rel=1e-3)


@pytest.mark.parametrize(("most_pixels", "error_m"), [(10**6, 1), (5000, 5)])
def test_a_clipped_cone_keeps_its_hypsometry(tmp_path, monkeypatch, most_pixels, error_m):
    monkeypatch.setattr(rasters, "MOST_PIXELS", most_pixels)
    grid(tmp_path / "basins/a.tif", lambda x, y: np.where(np.hypot(x, y) < 2e3, cone(x, y), np.nan))
    row, cells = basin(tmp_path)
    assert row.area_km2 == approx(4 * np.pi, rel=0.01)
    assert row.slope_pct == approx(30, rel=0.01)
    assert len(cells) < 3000
    # The mean radius of the inner half of a disc is 2/3 R / √2.
    zones = equal_area_zones(cells.elevation_m.to_numpy(), cells.area_km2.to_numpy(), 2)
    assert zones == approx([1200 - 717.2, 717.2], abs=error_m)


def test_ridges_narrower_than_a_cell_stay_in_the_hypsometry(tmp_path):
    outline(tmp_path / "basins/a.geojson", DISC)
    grid(tmp_path / "basins/a.tif", lambda x, y: 100 + 100 * (np.indices(x.shape)[1] % 2))
    assert np.percentile(basin(tmp_path)[1].elevation_m, [10, 90]) == approx([100, 200])


def test_across_the_date_line(tmp_path):
    fiji = "+proj=aeqd +lon_0=180 +lat_0=-17 +ellps=WGS84"
    outline(tmp_path / "basins/a.geojson", here=fiji)
    grid(tmp_path / "basins/a.tif", crs="EPSG:4326", here=fiji)
    row, _ = basin(tmp_path)
    assert (row.area_km2, row.slope_pct, abs(row.longitude)) == approx((8, 10, 180), rel=1e-3)


@pytest.mark.parametrize("fill", [np.nan, -9999, 0])
def test_a_void_in_the_river_is_bridged(tmp_path, fill):
    outline(tmp_path / "basins/a.geojson")
    grid(tmp_path / "basins/a.tif", lambda x, y: np.where(np.hypot(x, y) < 100, fill, valley(x, y)))
    row, _ = basin(tmp_path)
    assert (row.elevation_m, row.slope_pct, row.length_km) == approx((600, 20.1, 5), rel=0.03)


def test_heights_in_feet(tmp_path):
    outline(tmp_path / "basins/a.geojson")
    grid(tmp_path / "basins/a.tif", lambda x, y: plane(x, y) / 0.3048, unit="ft")
    assert basin(tmp_path)[0].elevation_m == approx(500, abs=0.1)


def test_an_outline_that_crosses_itself_gives_cells_without_heights(tmp_path):
    bow_tie = shapely.Polygon([(0, 0), (2000, 2000), (2000, 0), (0, 2000)])
    outline(tmp_path / "basins/a.geojson", bow_tie)
    row, cells = basin(tmp_path)
    assert row.area_km2 == approx(2, rel=1e-3)
    assert cells.elevation_m.isna().all()
    assert "no elevation grid" in row.geometry_note


def test_separate_parts_have_an_area_but_no_flow_path(tmp_path):
    outline(tmp_path / "basins/a.gpkg", BOX - shapely.box(-2000, -500, 2000, 500))
    grid(tmp_path / "basins/a.tif")
    row, _ = basin(tmp_path)
    assert (row.area_km2, row.slope_pct) == approx((6, 10), rel=1e-3)
    assert "length_km" not in row
    assert "not in one piece" in row.geometry_note


def test_a_coarse_grid_gives_no_slope(tmp_path):
    outline(tmp_path / "basins/a.geojson")
    grid(tmp_path / "basins/a.tif", pixels=5)
    row, _ = basin(tmp_path)
    assert row.elevation_m == approx(500, abs=0.5)
    assert "slope_pct" not in row


def test_rasters_are_averaged_by_area_if_they_cover_the_basin(tmp_path):
    outline(tmp_path / "basins/a.geojson", shapely.box(-100, 0, 300, 400))
    grid(tmp_path / "rasters/Curve_Number.tif", lambda x, y: np.where(x < 0, 40, 80), pixels=2)
    grid(tmp_path / "rasters/forest.tif", lambda x, y: np.where(x < 0, np.nan, 1))
    row, _ = basin(tmp_path)
    assert row.curve_number == approx(70, abs=0.1)
    assert "forest" not in row
    assert "rasters/forest.tif: no mean, since it has data for 7" in row.geometry_note


def test_listed_values_win_basin_by_basin(tmp_path):
    for name in "ab":
        outline(tmp_path / f"basins/{name}.geojson")
    grid(tmp_path / "rasters/elevation.tif", valley)
    listing = "basin_id,area_km2,slope_pct,length_km\na,12,3,4\nb,,,\nc,1,,\n"
    frame = read(tmp_path, listing)[0].frame
    assert frame.area_km2.tolist() == approx([12, 8, 1], rel=1e-3)
    assert frame.slope_pct.tolist() == approx([3, 20.1, np.nan], rel=0.02, nan_ok=True)
    assert frame.shape_factor[0] == 0.75
    assert "encloses 8 km², but basins.csv gives 12" in frame.geometry_note[0]


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("name", ["a.geojson", "a.shp", "a.gpkg"])
def test_the_basins_crs_serves_files_without_one(tmp_path, name):
    outline(tmp_path / "basins" / name, crs=UTM, stated=False)
    grid(tmp_path / "basins/a.asc", stated=False)
    row, _ = basin(tmp_path, f"basin_id,crs\na,{UTM}\n")
    assert (row.area_km2, row.elevation_m) == approx((8, 500), rel=1e-3)


def test_packed_cells_in_degrees_win_over_an_outline(tmp_path):
    outline(tmp_path / "basins/a.geojson")
    text = b"longitude,latitude,elevation_m,area_km2\n10,50,100,3\n10,54,200,1\n"
    (tmp_path / "basins/a.csv.gz").write_bytes(gzip.compress(text))
    row, cells = basin(tmp_path)
    assert (row.area_km2, row.latitude, len(cells)) == approx((4, 51, 2))
