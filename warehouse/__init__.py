"""Floodmark's Python interface: `refresh`, `connect` and `engine`. All else is internal."""

from warehouse.api import connect, engine, refresh

__all__ = ["connect", "engine", "refresh"]
