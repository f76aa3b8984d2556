CREATE VIEW event_return_periods AS
FROM store.event_return_periods
UNION ALL
SELECT basin_id, event_id, soil_moisture_mm, rain_return_period_years, flood_return_period_years
FROM store.running_flood_events
WHERE flood_return_period_years IS NOT NULL;
