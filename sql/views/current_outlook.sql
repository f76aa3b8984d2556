CREATE VIEW current_outlook AS
SELECT
    basin.basin_id,
    state.as_of,
    state.soil_moisture_mm,
    critical.critical_soil_moisture_mm,
    critical.is_extrapolated,
    state.field_capacity_mm,
    state.snow_mm,
    state.simulated_m3s,
    state.model_verdict,
    nullif(concat_ws('; ',
        status.reason,
        -- Not current_date, which needs an extension in some clients.
        CASE WHEN state.as_of < epoch_ms(epoch_ms(now()))::DATE - 2
            THEN 'the data is old: it ends on ' || state.as_of END,
        state.note
    ), '') AS note
FROM store.basins AS basin
LEFT JOIN store.current_states AS state USING (basin_id)
LEFT JOIN store.basin_status AS status
    ON status.basin_id = basin.basin_id AND status.product = 'current_states'
LEFT JOIN store.critical_soil_moisture AS critical
    ON critical.basin_id = basin.basin_id
    AND critical.duration_days IS NULL
    AND critical.rain_return_period_years = 10;

COMMENT ON VIEW current_outlook IS
    'Every basin at the end of its record. A basin without a model has NULLs and a note.';
COMMENT ON COLUMN current_outlook.critical_soil_moisture_mm IS
    'For 10-year rain of any duration. NULL where critical_soil_moisture gives a reason.';
COMMENT ON COLUMN current_outlook.is_extrapolated IS
    'The critical value lies outside the simulated states or above field capacity.';
