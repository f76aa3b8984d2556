CREATE VIEW regression_residuals AS
SELECT
    basin_id, region_id, target, model, observed_m3s, estimated_m3s, residual_m3s,
    cross_validated_m3s
FROM store.regression_residuals;
