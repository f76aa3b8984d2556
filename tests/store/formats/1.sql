-- The kept tables as format version 1 stores them. Never edit: add a migration instead.
CREATE SCHEMA store;
CREATE TABLE store.calibrations (basin_id TEXT, first_date DATE, last_date DATE, objective TEXT,
    parameters TEXT, fingerprint TEXT);
CREATE TABLE store.file_headers (station_id TEXT, source_file TEXT, says TEXT);
CREATE TABLE store.peak_thresholds (station_id TEXT, from_year INTEGER, source_file TEXT,
    to_year INTEGER, threshold_m3s DOUBLE PRECISION);
CREATE TABLE store.readings (station_id TEXT, variable TEXT, resolution TEXT, time TIMESTAMP,
    source_file TEXT, value DOUBLE PRECISION, flag TEXT, agency_flag TEXT, date_precision TEXT,
    lower_m3s DOUBLE PRECISION, upper_m3s DOUBLE PRECISION);
CREATE TABLE store.observations (station_id TEXT, variable TEXT, resolution TEXT, time
    TIMESTAMP, value DOUBLE PRECISION, is_used BOOLEAN, flag TEXT, agency_flag TEXT,
    date_precision TEXT, lower_m3s DOUBLE PRECISION, upper_m3s DOUBLE PRECISION, source_file
    TEXT);
CREATE TABLE store.observation_revisions (station_id TEXT, variable TEXT, resolution TEXT, time
    TIMESTAMP, revised_at TIMESTAMP, old_value DOUBLE PRECISION, new_value DOUBLE PRECISION,
    source_file TEXT);
CREATE TABLE store.warehouse_info (format_version INTEGER, floodmark_version TEXT, published_at
    TIMESTAMP);

INSERT INTO store.warehouse_info (format_version) VALUES (1);
INSERT INTO store.readings (station_id, variable, resolution, time, source_file, value)
VALUES ('007', 'precipitation_mm', 'day', '2000-01-01', 'records/007.csv', 1.5);
INSERT INTO store.observation_revisions
VALUES ('007', 'precipitation_mm', 'day', '2000-01-01', '2026-01-01', 15, 1.5, 'records/007.csv');
INSERT INTO store.calibrations VALUES ('a', '2001-01-01', '2005-12-31', '{"nse": 1}', '{}', '0');
