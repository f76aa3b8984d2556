"""The DuckDB files: declarations, the working database and its publication."""
