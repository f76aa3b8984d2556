CREATE VIEW regional_fits AS
SELECT
    group_id, distribution, location, scale, shape, l_kurtosis, z, is_acceptable,
    is_exceeded, is_best
FROM store.regional_fits;
