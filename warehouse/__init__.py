"""Floodmark's Python interface is these four functions. All else is internal."""

from warehouse.api import connect, dagster_definitions, engine, refresh

__all__ = ["connect", "dagster_definitions", "engine", "refresh"]
