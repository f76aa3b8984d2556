CREATE VIEW gauge_floods AS
SELECT
    basin_id, return_period_years, discharge_m3s, lower_m3s, upper_m3s, method, years, note
FROM store.gauge_floods;
