CREATE VIEW warning_curves AS
SELECT
    basin_id, duration_days, rain_return_period_years, soil_moisture_mm,
    flood_return_period_years, linear_return_period_years, events
FROM store.warning_curves;
