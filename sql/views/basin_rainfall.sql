CREATE VIEW basin_rainfall AS
SELECT
    basin_id, date, precipitation_mm, gauges
FROM store.basin_rainfall;
