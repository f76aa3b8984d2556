"""A generated country: basins with daily weather and flow, each in a climate of its own."""

import compileall
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

import quality
import warehouse
from benchmarks.shared.mornings import LAST_DAY
from benchmarks.shared.timing import FLOODMARK, watch
from warehouse import shipped
from warehouse.demo import climate
from warehouse.hydrology.runoff.model import Forcing
from warehouse.hydrology.weather.evaporation import oudin


def write(study: Path, basins: int, years: int = 45) -> None:
    """Its records end on the day before yesterday."""
    (study / "records").mkdir(parents=True)
    dates = pd.date_range(end=LAST_DAY, periods=round(365.25 * years)).to_numpy("datetime64[D]")
    rows = []
    for number in range(basins):
        rng, name = np.random.default_rng(number), f"{number:05}"
        wetness, latitude = rng.uniform(0.8, 2), rng.uniform(47, 55)
        rain = (wetness * climate.rain_mm(dates, rng)).round(2)
        temperature = (climate.temperature_c(dates, rng) - rng.uniform(0, 6)).round(2)
        pet = oudin(dates, temperature, latitude).round(2)
        fallen = climate.scatter(rain, 0.25, rng)  # no record knows the rain exactly
        flow = climate.flow_mm(Forcing(fallen, temperature, pet, np.zeros(1), np.ones(1)))
        record = {"precipitation_mm": rain, "temperature_c": temperature, "pet_mm": pet}
        record["discharge_mm"] = climate.scatter(flow, 0.08, rng).round(3)
        duckdb.from_df(pd.DataFrame({"date": dates.astype(str)} | record)).to_csv(
            str(study / "records" / f"{name}.csv")
        )
        rows.append(
            dict.fromkeys(("basin_id", "outlet_station_id", "forcing_station_id"), name)
            | {"area_km2": round(10 ** rng.uniform(1.3, 3.3)), "annual_rain_mm": rain.sum() / years}
            | {"longitude": rng.uniform(6, 15), "latitude": latitude}
        )
    pd.DataFrame(rows).to_csv(study / "basins.csv", index=False)


def compile_kernels(scratch: str) -> None:
    """By a refresh of one small basin, since the first after installing compiles them."""
    for package in (Path(warehouse.__file__).parent, Path(quality.__file__).parent, shipped.ASSETS):
        compileall.compile_dir(package, quiet=1)  # as pip has done for the libraries
    write(study := Path(scratch, "warm-up"), basins=1, years=14)
    watch(FLOODMARK, "refresh", str(study))
