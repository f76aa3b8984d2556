CREATE VIEW design_hydrographs AS
SELECT
    basin_id, scenario, return_period_years, time_hours, discharge_m3s, direct_m3s,
    condition, rain_mm, runoff_mm
FROM store.design_hydrographs;
