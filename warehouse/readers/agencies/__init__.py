"""The formats of agencies, loggers and databases, recognised by content.

A module in one of the folders declares its `FORMATS`, or has its own `recognises` and `read`.
"""

from collections.abc import Callable
from importlib import import_module
from pkgutil import walk_packages

from warehouse.readers.agencies.rivers import environment_agency, hubeau
from warehouse.readers.agencies.usgs import usgs_ogc, usgs_peaks
from warehouse.readers.contents import Contents
from warehouse.readers.sheets.source import Source

# Downloads follow the pages of three of these, and design floods ask for the codes of peaks.
__all__ = ["environment_agency", "hubeau", "reader_for", "usgs_ogc", "usgs_peaks"]

_MODULES = [import_module(found.name) for found in walk_packages(__path__, f"{__name__}.")]
_FORMATS = [
    *(module for module in _MODULES if hasattr(module, "recognises")),
    *(declared for module in _MODULES for declared in getattr(module, "FORMATS", ())),
]


def reader_for(source: Source) -> Callable[[Source], Contents] | None:
    """None if the file is in none of these formats."""
    return next((known.read for known in _FORMATS if known.recognises(source)), None)
