"""The Dagster assets: one module a group of tables, and the mechanism that they share."""
