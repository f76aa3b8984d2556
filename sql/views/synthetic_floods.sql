CREATE VIEW synthetic_floods AS
SELECT
    basin_id, event_id, fragment_event_id, rain_return_period_years, duration_days, rain_mm,
    soil_moisture_mm, daily_peak_m3s, flood_return_period_years, is_capped,
    gauge_return_period_years
FROM store.synthetic_floods;
