CREATE VIEW flood_trends AS
SELECT
    basin_id, series, years, kendall_tau, trend_p_value, slope_per_year, change_year,
    change_p_value
FROM store.flood_trends;
