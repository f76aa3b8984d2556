CREATE VIEW flood_events AS
SELECT
    basin_id, event_id, start_date, peak_date, duration_days, rain_mm, daily_peak_m3s,
    threshold_m3s, melt_share, soil_moisture_mm, upper_storage_mm, lower_storage_mm
FROM store.flood_events;
