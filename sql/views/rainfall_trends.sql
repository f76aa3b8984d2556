CREATE VIEW rainfall_trends AS
SELECT
    basin_id, duration_days, years, kendall_tau, trend_p_value, slope_per_year, change_year,
    change_p_value
FROM store.rainfall_trends;
