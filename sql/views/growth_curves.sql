CREATE VIEW growth_curves AS
SELECT
    basin_id, return_period_years, growth_factor, lower_factor, upper_factor, distribution,
    series, group_id, note
FROM store.growth_curves;
