CREATE VIEW multi_event_quantiles AS
SELECT
    basin_id, scenario, return_period_years, exceedance_pct, discharge_m3s,
    standard_error_m3s, volume_m3, volume_standard_error_m3, design_storm_m3s, observed_m3s,
    relative_error_pct, note
FROM store.multi_event_quantiles;
