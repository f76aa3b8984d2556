CREATE VIEW basin_gauges AS
SELECT
    basin_id, variable, station_id, role, distance_km, longitude, latitude, elevation_m
FROM store.basin_gauges;
