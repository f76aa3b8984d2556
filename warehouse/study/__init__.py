"""A study folder: where its files are, its settings, its stations and its basins."""
