CREATE VIEW model_skill AS
SELECT
    basin_id, period, first_date, last_date, nse, kge, bias, absolute_error_m3s,
    autocorrelation
FROM store.model_skill;
