CREATE VIEW annual_maxima AS
SELECT
    basin_id, series, year, number, date, discharge_m3s, date_precision, is_used, reason
FROM store.annual_maxima;
