CREATE VIEW hourly_observations AS
SELECT station_id, time, variable, value, is_used, flag, agency_flag, source_file
FROM store.observations
WHERE resolution = 'hour';

COMMENT ON VIEW hourly_observations IS
    'One value for each station, hour and variable. Missing values have no row.';
COMMENT ON COLUMN hourly_observations.time IS 'As in the file; UTC if the file gave an offset.';
