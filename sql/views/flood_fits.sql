CREATE VIEW flood_fits AS
SELECT
    basin_id, series, distribution, method, years, location, scale, shape, is_default,
    reason
FROM store.flood_fits;
