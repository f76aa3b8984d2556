CREATE VIEW rainfall_maxima AS
FROM store.rainfall_maxima UNION ALL FROM store.running_rain_maxima;
