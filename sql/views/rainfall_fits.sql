CREATE VIEW rainfall_fits AS
SELECT
    basin_id, duration_days, distribution, method, years, location, scale, shape, is_default
FROM store.rainfall_fits;
