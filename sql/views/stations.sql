-- Every column, since the study's file may add its own.
CREATE VIEW stations AS
SELECT * FROM store.stations;
