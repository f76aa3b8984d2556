CREATE VIEW daily_observations AS
SELECT station_id, time::DATE AS date, variable, value, is_used, flag, agency_flag, source_file
FROM store.observations
WHERE resolution = 'day';

COMMENT ON VIEW daily_observations IS
    'One value for each station, day and variable. Missing values have no row.';
COMMENT ON COLUMN daily_observations.date IS 'The day of the value.';
