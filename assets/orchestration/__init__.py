"""All that imports Dagster: a study's definitions, and the record of runs outside it."""
