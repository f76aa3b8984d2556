CREATE VIEW storm_shapes AS
SELECT
    basin_id, end_time, rain_mm, alpha, beta
FROM store.storm_shapes;
