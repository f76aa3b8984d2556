CREATE VIEW peak_thresholds AS
SELECT
    station_id, from_year, source_file, to_year, threshold_m3s
FROM store.peak_thresholds;
