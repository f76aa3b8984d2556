CREATE VIEW rainfall_plotting_positions AS
SELECT
    basin_id, duration_days, year, rain_mm,
    (count(*) OVER whole + 0.12)::DOUBLE / (row_number() OVER ranked - 0.44) AS return_period_years
FROM store.rainfall_maxima
WHERE is_used
WINDOW
    whole AS (PARTITION BY basin_id, duration_days),
    ranked AS (PARTITION BY basin_id, duration_days ORDER BY rain_mm DESC, year);

COMMENT ON VIEW rainfall_plotting_positions IS
    'The used values of rainfall_maxima, to plot beside the fitted curves.';
COMMENT ON COLUMN rainfall_plotting_positions.return_period_years IS
    'Gringorten''s: (n + 0.12) / (rank - 0.44).';
