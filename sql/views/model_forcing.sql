CREATE VIEW model_forcing AS
SELECT
    basin_id, date, precipitation_mm, temperature_c, pet_mm, flag, is_reliable
FROM store.model_forcing;
