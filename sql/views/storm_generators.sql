CREATE VIEW storm_generators AS
SELECT
    basin_id, years, method, location, scale, shape, storms, seed
FROM store.storm_generators;
