"""The model's parameters, in the order in which the kernel reads them."""

from collections.abc import Mapping
from typing import NamedTuple

Range = tuple[float, float]


class Parameter(NamedTuple):
    """`search` is the default range of calibration; outside `possible` the equations break."""

    name: str
    search: Range
    possible: Range
    description: str


# fmt: off
PARAMETERS = (
    Parameter("rain_factor", (0.7, 1.5), (0.1, 5),
              "Corrects measured, synthetic and forecast precipitation."),
    Parameter("evaporation_factor", (0.5, 2.0), (0, 5),
              "Corrects potential evaporation."),
    Parameter("snow_threshold_c", (-3, 3), (-10, 10),
              "Tt: snow melts above it, and half of the precipitation is snow at it."),
    Parameter("degree_day_mm", (0.5, 8), (0, 30),
              "Melt for each degree and day above the threshold."),
    Parameter("snowfall_factor", (0.5, 1.5), (0.1, 5),
              "Corrects snowfall, on top of the rain factor."),
    Parameter("refreezing_ratio", (0, 0.2), (0, 1),
              "Rate of refreezing as a share of the rate of melt."),
    Parameter("snow_holding_ratio", (0, 0.2), (0, 1),
              "Liquid water that the snowpack holds, as a share of its ice."),
    Parameter("field_capacity_mm", (30, 600), (1, 3000),
              "PK: the most that the soil holds; the rest overflows."),
    Parameter("evaporation_limit", (0.3, 1), (0.01, 1),
              "LPE: share of field capacity above which evaporation is potential."),
    Parameter("recharge_exponent", (0.5, 8), (0.1, 20),
              "RK: how steeply recharge grows with soil moisture."),
    Parameter("surface_threshold_mm", (0, 100), (0, 1000),
              "LHZ: upper storage above which surface runoff starts."),
    Parameter("surface_rate", (0.05, 1), (0, 1),
              "Share of the storage above that threshold that runs off each day."),
    Parameter("subsurface_rate", (0.01, 0.7), (0, 1),
              "Share of the upper reservoir that runs off each day."),
    Parameter("percolation_mm", (0, 8), (0, 100),
              "PER: the most that passes to the lower reservoir in a day."),
    Parameter("baseflow_rate", (0.002, 0.25), (0.0001, 1),
              "Share of the lower reservoir that runs off each day."),
    Parameter("cascade_days", (0, 3), (0, 5),
              "Time constant of each of the two channel reservoirs at low flow."),
    Parameter("cascade_speedup", (0, 0.5), (0, 10),
              "How the time constant shortens with flow, for each mm a day."),
    Parameter("delay_days", (0, 2), (0, 2),
              "Pure delay of runoff; also absorbs rain and flow days that start hours apart."),
)
# fmt: on

NAMES = tuple(parameter.name for parameter in PARAMETERS)


def search_ranges(chosen: Mapping[str, float | Range]) -> list[Range]:
    """The range of each parameter, with the user's choices in place. A number fixes one."""
    ranges = (chosen.get(parameter.name, parameter.search) for parameter in PARAMETERS)
    return [span if isinstance(span, tuple) else (span, span) for span in ranges]
