CREATE VIEW rain_fragments AS
SELECT
    basin_id, event_id, day, duration_days, share
FROM store.rain_fragments;
