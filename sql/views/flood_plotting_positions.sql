CREATE VIEW flood_plotting_positions AS
SELECT
    basin_id, series, year, discharge_m3s,
    (count(*) OVER whole + 0.12)::DOUBLE / (row_number() OVER ranked - 0.44) AS return_period_years
FROM store.annual_maxima
WHERE is_used
WINDOW
    whole AS (PARTITION BY basin_id, series),
    ranked AS (PARTITION BY basin_id, series ORDER BY discharge_m3s DESC, year);

COMMENT ON VIEW flood_plotting_positions IS
    'The used values of annual_maxima, to plot beside the fitted curves.';
COMMENT ON COLUMN flood_plotting_positions.return_period_years IS
    'Gringorten''s: (n + 0.12) / (rank - 0.44).';
