CREATE VIEW site_lmoments AS
SELECT
    basin_id, series, years, zero_years, mean_m3s, l_cv, l_skewness, l_kurtosis
FROM store.site_lmoments;
