CREATE VIEW rainfall_maxima AS
SELECT
    basin_id, duration_days, year, end_date, rain_mm, is_used, reason
FROM store.rainfall_maxima;
