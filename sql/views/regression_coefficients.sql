CREATE VIEW regression_coefficients AS
SELECT
    region_id, target, model, term, role, coefficient, standard_error, t_value, fold_mean,
    fold_median
FROM store.regression_coefficients;
