CREATE VIEW regression_descriptors AS
SELECT
    region_id, target, response, descriptor, basins, factor, shift, exponent, offset_value,
    r2
FROM store.regression_descriptors;
