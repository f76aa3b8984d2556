CREATE VIEW flood_seasonality AS
SELECT
    basin_id, series, floods, mean_day_of_year, concentration
FROM store.flood_seasonality;
