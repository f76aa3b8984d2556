"""Generated gauges of annual peaks, and flood marks, that follow one regional law."""

import numpy as np
import pandas as pd

from warehouse.hydrology.base import Ints
from warehouse.hydrology.frequency.distributions import Curve
from warehouse.study.folder import Folder

GROWTH = Curve("gev", (0.83, 0.26, -0.07))  # its mean is 1
# Years of record. The last is too short for a curve of its own.
_GAUGES = {"ash": 48, "beech": 55, "holly": 36, "juniper": 41, "larch": 60, "lime": 33, "maple": 52}
_GAUGES |= {"oak": 45, "pine": 38, "rowan": 14, "yew": 6}
_MARKED_YEARS = range(1780, 1980)


def index_flood_m3s(area_km2: float, slope_pct: float) -> float:
    return 0.45 * area_km2**0.75 * (slope_pct / 8) ** 0.5


def write_gauges(folder: Folder, last_year: int, rng: np.random.Generator) -> pd.DataFrame:
    """Returns their rows of basins.csv."""
    count = len(_GAUGES)
    basins = pd.DataFrame({"basin_id": list(_GAUGES)}).assign(
        name=lambda rows: rows.basin_id.str.title() + " Water (annual peaks)",
        area_km2=rng.permutation(np.geomspace(15, 900, count)).round(),
        outlet_station_id=lambda rows: rows.basin_id,
        x=rng.uniform(390_000, 510_000, count).round(-3),
        y=rng.uniform(5_470_000, 5_530_000, count).round(-3),
        crs="EPSG:32634",
        slope_pct=rng.uniform(3, 16, count).round(1),
    )
    peaks = []
    for basin in basins.itertuples():
        years = np.arange(last_year - _GAUGES[basin.basin_id], last_year) + 1
        index = index_flood_m3s(basin.area_km2, basin.slope_pct) * rng.lognormal(0, 0.15)
        peaks.append(_peaks(basin.basin_id, years, index, rng))
    pd.concat(peaks).to_csv(folder.root / "peaks" / "annual.csv", index=False)
    return basins


def write_marks(folder: Folder, station: str, index_m3s: float, rng: np.random.Generator) -> None:
    """Two centuries in which only the floods that left the banks were noted."""
    floods = _peaks(station, np.array(_MARKED_YEARS), index_m3s, rng)
    threshold = round(1.7 * index_m3s)
    floods[floods.peak_m3s >= threshold].to_csv(folder.root / "peaks/historical.csv", index=False)
    span = f"{station},{_MARKED_YEARS[0]},{_MARKED_YEARS[-1]},{threshold}"
    (folder.root / "peaks/thresholds.csv").write_text(
        f"station_id,from_year,to_year,threshold_m3s\n{span}\n", encoding="utf-8"
    )


def _peaks(station: str, years: Ints, index_m3s: float, rng: np.random.Generator) -> pd.DataFrame:
    days = (rng.normal(130, 60, len(years)).astype(int) % 365).astype("timedelta64[D]")
    return pd.DataFrame(
        {
            "station_id": station,
            "date": (years - 1970).astype("datetime64[Y]").astype("datetime64[D]") + days,
            "peak_m3s": (index_m3s * GROWTH.quantile(1 / rng.random(len(years)))).round(1),
        }
    )
