CREATE VIEW moisture_mixtures AS
SELECT
    basin_id, parts, dry, normal, wet, kolmogorov_smirnov, anderson_darling, chi_squared,
    rank, is_best
FROM store.moisture_mixtures;
