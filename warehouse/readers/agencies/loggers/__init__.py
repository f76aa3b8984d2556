"""Loggers and databases, whose series bear the names that their owners gave them."""
