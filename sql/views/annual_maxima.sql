CREATE VIEW annual_maxima AS
SELECT
    basin_id, series, year, date, discharge_m3s, is_used, reason
FROM store.annual_maxima;
