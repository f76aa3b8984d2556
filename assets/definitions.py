"""What `floodmark ui` and `dg dev` load."""

import dagster as dg

from .orchestration.location import definitions
from .served import served_study


@dg.definitions
def for_ui() -> dg.Definitions:
    return definitions(served_study())
