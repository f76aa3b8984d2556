CREATE VIEW rainfall_quantiles AS
SELECT
    basin_id, duration_days, distribution, method, return_period_years, rain_mm, lower_mm,
    upper_mm, is_raised, is_default
FROM store.rainfall_quantiles;
