CREATE VIEW historical_evidence AS
SELECT
    basin_id, from_year, to_year, kind, years, lower_m3s, upper_m3s
FROM store.historical_evidence;
