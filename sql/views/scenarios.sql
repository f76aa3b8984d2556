CREATE VIEW scenarios AS
SELECT
    scenario, point, only_basin_id, rain_factor, curve_number, storage_m3, outflow_m3s
FROM store.scenarios;
