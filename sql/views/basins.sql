-- Every column, since the study's file may add its own.
CREATE VIEW basins AS
SELECT * FROM store.basins;
