"""The hydrological services of other countries."""
