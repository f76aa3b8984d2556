CREATE VIEW event_model_skill AS
SELECT
    basin_id, flood_id, period, condition, nse, peak_error, volume_error
FROM store.event_model_skill;
