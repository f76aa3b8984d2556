CREATE VIEW rainfall_seasonality AS
SELECT
    basin_id, duration_days, month, maxima, share
FROM store.rainfall_seasonality;
