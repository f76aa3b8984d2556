CREATE VIEW event_independence AS
SELECT
    basin_id, duration_days, events, correlation, r2, p_value, is_independent
FROM store.event_independence;
