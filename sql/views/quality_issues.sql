CREATE VIEW quality_issues AS
SELECT
    station_id, variable, first_date, last_date, check_name, severity, message, source_file
FROM store.quality_issues;
