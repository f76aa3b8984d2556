CREATE VIEW flood_quantiles AS
SELECT
    basin_id, series, distribution, method, return_period_years, discharge_m3s, lower_m3s,
    upper_m3s, is_default
FROM store.flood_quantiles;
