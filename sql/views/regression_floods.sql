CREATE VIEW regression_floods AS
SELECT
    basin_id, return_period_years, discharge_m3s, lower_m3s, upper_m3s, model,
    is_extrapolated, note
FROM store.regression_floods;
