"""A generated ensemble forecast: a storm over the Alder, and showers over Birch Beck."""

from dataclasses import replace
from datetime import UTC, date, datetime, time

import numpy as np
import pandas as pd

from warehouse.demo import climate, timeline
from warehouse.hydrology.base import Floats
from warehouse.hydrology.runoff import model
from warehouse.hydrology.runoff.parameters import in_order
from warehouse.hydrology.warning.forecast import flow_mm
from warehouse.study.folder import Folder

_MEMBERS = 20
_STORM_MM = np.array([8, 45, 62, 14, 2.0])
_SHOWERS_MM = np.array([1, 6, 9, 3, 0.0])
_MILD_C = np.array([11, 10, 9, 8, 9.0])
_STORM_FACTORS = np.arange(20, 200, 2) / 100


def write(folder: Folder, today: date, alder: model.Forcing, rng: np.random.Generator) -> None:
    """`alder` is the weather of all the days that were drawn."""
    dates = np.datetime64(today) + np.arange(len(_MILD_C)).astype("timedelta64[D]")
    issued = min(datetime.combine(today, time(6), UTC), datetime.now(UTC))
    # The showers are as cold as the season, or they would bring a thaw and its flood.
    season_c = climate.normal_c(np.array([today, timeline.DRAWN_FOR], "datetime64[D]"))
    weather = {
        "alder": (_storm_mm(alder, today), _MILD_C),
        "birch": (_SHOWERS_MM, _MILD_C + (season_c[0] - season_c[1])),
    }
    members = [
        pd.DataFrame(
            {
                "basin_id": basin_id,
                "issued": f"{issued:%Y-%m-%d %H}:00",
                "member": member,
                "date": dates,
                "precipitation_mm": climate.scatter(rain_mm, 0.3, rng).round(1),
                "temperature_c": rng.normal(temperature_c, 1).round(1),
            }
        )
        for basin_id, (rain_mm, temperature_c) in weather.items()
        for member in range(1, _MEMBERS + 1)
    ]
    pd.concat(members).to_csv(folder.root / "forecasts" / f"{today}.csv", index=False)


def _storm_mm(drawn: model.Forcing, today: date) -> Floats:
    """Scaled to give the same flood from any day's soil and snow."""
    parameters = in_order(climate.TRUE_PARAMETERS)
    states = model.simulate(parameters, drawn).states
    mild = replace(drawn.during(slice(-len(_MILD_C), None)), temperature_c=_MILD_C)

    def peak(state: Floats, factor: float) -> float:
        return flow_mm(parameters, state, replace(mild, precipitation_mm=factor * _STORM_MM)).max()

    yesterday = states[-1 - timeline.days_cut(today)]
    peaks = np.array([peak(yesterday, factor) for factor in _STORM_FACTORS])
    return _STORM_FACTORS[np.abs(peaks - peak(states[-1], 1)).argmin()] * _STORM_MM
