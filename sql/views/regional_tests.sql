CREATE VIEW regional_tests AS
SELECT
    group_id, series, gauges, station_years, zero_share, largest_factor, l_cv, l_skewness,
    l_kurtosis, h1, h2, h3, is_heterogeneous, simulated_from, l_kurtosis_bias,
    l_kurtosis_deviation, l_cv_error, l_skewness_error, error_correlation
FROM store.regional_tests;
