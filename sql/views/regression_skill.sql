CREATE VIEW regression_skill AS
SELECT
    region_id, target, model, basins, r2, rmse_m3s, mae_m3s, rmse_pct, mae_pct, bias_m3s,
    adjusted_r2, cross_validated_r2, cross_validated_rmse_m3s, cross_validated_mae_m3s,
    cross_validated_rmse_pct, cross_validated_mae_pct, cross_validated_bias_m3s,
    factorial_error, is_best
FROM store.regression_skill;
