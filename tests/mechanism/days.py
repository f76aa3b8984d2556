"""A generated river that lives through the turn of a year, and the clock that goes with it."""

from contextlib import contextmanager
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from tests.helpers import record

SETTINGS = """
[calibration]
generations = 10
end = 2004-12-31
[frequency]
fewest_years = 5
[simulation]
years = 50
"""
DAY = pd.Timedelta(days=1)
_TRUTH = record(13).set_index("date")
_GAUGES = [f"g{number}" for number in range(9)]


def truth():
    """2000 to 2012. Nine gauges give the rain, since long sums are where last digits differ."""
    rng, rain = np.random.default_rng(1), _TRUTH.precipitation_mm
    caught = {name: (rain * rng.uniform(0.8, 1.2, len(rain))).round(1) for name in _GAUGES}
    return _TRUTH.drop(columns="precipitation_mm").assign(**caught)


def write(study, days, today):
    """The records up to yesterday, and today's forecast."""
    known = days[: today - DAY].round(4).reset_index()
    for folder in ("records", "forecasts"):
        (study / folder).mkdir(parents=True, exist_ok=True)
    known.drop(columns=_GAUGES).to_csv(study / "records/mill.csv", index=False)
    rain = known.melt("date", _GAUGES, "station_id", "precipitation_mm")
    rain.to_csv(study / "records/rain.csv", index=False)
    places = "".join(f"{name},{10 + n / 100},50\n" for n, name in enumerate(["mill", *_GAUGES]))
    (study / "stations.csv").write_text(f"station_id,longitude,latitude\n{places}")
    (study / "basins.csv").write_text(
        "basin_id,area_km2,outlet_station_id,longitude,latitude\nmill,100,mill,10.033,50.01\n"
    )
    (study / "floodmark.toml").write_text(SETTINGS)
    ahead = {"date": pd.date_range(today, periods=3), "precipitation_mm": [5, 30, 0]}
    pd.DataFrame(ahead | {"basin_id": "mill", "issued": today, "temperature_c": 5}).to_csv(
        study / "forecasts/latest.csv", index=False
    )
    return study


@contextmanager
def on(today):
    """The store's clock reads that day, and still runs."""

    class Clock(datetime):
        @classmethod
        def now(cls, zone):
            return datetime.combine(today.date(), datetime.now(zone).timetz())

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("warehouse.store.database.datetime", Clock)
        yield
