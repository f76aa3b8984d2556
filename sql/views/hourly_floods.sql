CREATE VIEW hourly_floods AS
SELECT
    basin_id, flood_id, start_time, peak_time, end_time, condition, period, rain_mm,
    initial_m3s, peak_m3s
FROM store.hourly_floods;
