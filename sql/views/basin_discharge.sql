CREATE VIEW basin_discharge AS
SELECT
    basin_id, date, discharge_m3s
FROM store.basin_discharge;
