"""The sample study. All of its data is generated."""
