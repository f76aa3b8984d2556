CREATE VIEW design_floods AS
SELECT
    basin_id, return_period_years, discharge_m3s, lower_m3s, upper_m3s, method, note
FROM store.design_floods;
