CREATE VIEW elevation_zones AS
SELECT
    basin_id, zone, elevation_m, area_share, temperature_offset_c
FROM store.elevation_zones;
