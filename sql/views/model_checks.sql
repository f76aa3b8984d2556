CREATE VIEW model_checks AS
SELECT
    basin_id, check_name, is_essential, value, passed, message
FROM store.model_checks;
