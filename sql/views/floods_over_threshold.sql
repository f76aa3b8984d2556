CREATE VIEW floods_over_threshold AS
SELECT
    basin_id, series, rank, date, discharge_m3s, date_precision, recurrence_years,
    return_period_years
FROM store.floods_over_threshold;
