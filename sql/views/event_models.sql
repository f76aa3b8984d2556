CREATE VIEW event_models AS
SELECT
    basin_id, is_calibrated, curve_number, lag_hours, abstraction_ratio, recession_per_day,
    recession_threshold, dry_baseflow_m3s, normal_baseflow_m3s, wet_baseflow_m3s
FROM store.event_models;
