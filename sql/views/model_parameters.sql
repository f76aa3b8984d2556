CREATE VIEW model_parameters AS
SELECT
    basin_id, parameter, value, lower_bound, upper_bound, is_at_bound, description
FROM store.model_parameters;
