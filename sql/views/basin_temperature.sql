CREATE VIEW basin_temperature AS
SELECT
    basin_id, date, temperature_c, gauges
FROM store.basin_temperature;
