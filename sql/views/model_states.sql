CREATE VIEW model_states AS
SELECT
    basin_id, date, water_input_mm, snowmelt_mm, evaporation_mm, simulated_mm, storage_mm,
    snow_mm, soil_moisture_mm, upper_storage_mm, lower_storage_mm, simulated_m3s,
    observed_m3s, flag, is_reliable
FROM store.model_states;
