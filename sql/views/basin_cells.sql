CREATE VIEW basin_cells AS
SELECT
    basin_id, cell, longitude, latitude, elevation_m, area_km2
FROM store.basin_cells;
