CREATE VIEW current_states AS
SELECT
    basin_id, as_of, soil_moisture_mm, field_capacity_mm, snow_mm, simulated_m3s,
    model_verdict, note
FROM store.current_states;
