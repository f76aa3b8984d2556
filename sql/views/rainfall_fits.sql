CREATE VIEW rainfall_fits AS
SELECT
    basin_id, duration_days, distribution, method, years, location, scale, shape,
    second_location, second_scale, zero_share, kolmogorov_smirnov, anderson_darling, aic,
    is_default, reason
FROM store.rainfall_fits;
