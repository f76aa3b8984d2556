CREATE VIEW basin_status AS
SELECT basin_id, product, status, reason, computed_at
FROM store.basin_status
WHERE is_shown OR status = 'failed';
