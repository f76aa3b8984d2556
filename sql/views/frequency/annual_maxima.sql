CREATE VIEW annual_maxima AS
FROM store.annual_maxima UNION ALL FROM store.running_maxima;
