CREATE VIEW rainfall_over_threshold AS
SELECT
    basin_id, duration_days, rank, end_date, rain_mm, recurrence_years, return_period_years
FROM store.rainfall_over_threshold;
