CREATE VIEW basin_evaporation AS
SELECT
    basin_id, date, pet_mm, source
FROM store.basin_evaporation;
