CREATE VIEW event_return_periods AS
SELECT
    basin_id, event_id, soil_moisture_mm, rain_return_period_years,
    flood_return_period_years
FROM store.event_return_periods;
