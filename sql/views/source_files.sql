CREATE VIEW source_files AS
SELECT
    source_file, format, notes
FROM store.source_files;
