CREATE VIEW peak_ratios AS
SELECT
    basin_id, ratio, method, years, factorial_error
FROM store.peak_ratios;
