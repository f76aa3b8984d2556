CREATE VIEW flood_events AS
FROM store.flood_events
UNION ALL
SELECT * EXCLUDE (rain_return_period_years, flood_return_period_years)
FROM store.running_flood_events;
