CREATE VIEW event_statistics AS
SELECT
    basin_id, duration_days, events, mean_mm, median_mm, minimum_mm, maximum_mm, mode_mm,
    standard_deviation_mm, skewness
FROM store.event_statistics;
