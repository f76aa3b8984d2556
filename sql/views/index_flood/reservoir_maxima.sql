CREATE VIEW reservoir_maxima AS
FROM store.reservoir_maxima UNION ALL FROM store.running_reservoir_maxima;
