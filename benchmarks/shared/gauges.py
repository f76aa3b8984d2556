"""A generated national archive of annual peaks, with descriptors and about nine gauges a region."""

from pathlib import Path

import numpy as np
import pandas as pd

from warehouse.hydrology.base import Floats, Ints

LAST_YEAR, LONGEST_RECORD = 2022, 130
GAUGES_A_REGION = 9


def write(study: Path, gauges: int) -> None:
    (study / "peaks").mkdir(parents=True)
    rng, ids = np.random.default_rng(0), [str(10_001 + number) for number in range(gauges)]
    sizes = rng.gamma(1.3, size=max(gauges // GAUGES_A_REGION, 1))
    regions = np.sort(rng.choice(len(sizes), gauges, p=sizes / sizes.sum()))
    centres = rng.uniform((200e3, 50e3), (600e3, 950e3), (len(sizes), 2))
    x, y = (centres[regions] + rng.normal(0, 15e3, (gauges, 2))).round().T
    basins = _descriptors(x, rng)
    named = {"name": [f"Gauge {name}" for name in ids]}
    stations = {"station_id": ids} | named | {"x": x, "y": y, "crs": "EPSG:27700"}
    listed = {"basin_id": ids} | named | {"outlet_station_id": ids, "region_id": regions + 1}
    pd.DataFrame(stations | {"elevation_m": None}).to_csv(study / "stations.csv", index=False)
    pd.DataFrame(listed).join(basins).to_csv(study / "basins.csv", index=False)
    _peaks(ids, basins, regions, rng).to_csv(study / "peaks" / "annual.csv", index=False)
    (study / "floodmark.toml").write_text("[calendar]\nyear_start_month = 10\n")


def _descriptors(x: Floats, rng: np.random.Generator) -> pd.DataFrame:
    """The west is higher, steeper and wetter."""

    def scatter(deviation: float) -> Floats:
        return rng.lognormal(0, deviation, len(x))

    upland = np.exp((400e3 - x) / 300e3) * scatter(0.2)
    area, baseflow = (150 * scatter(1.3)).clip(2, 10_000), rng.beta(5, 5, len(x))
    columns = {
        "area_km2": area.round(1),
        "length_km": (2 * area**0.55 * scatter(0.15)).round(2),
        "slope_pct": (8 * upland * scatter(0.4)).round(2),
        "rain_1day_median_mm": (38 * upland**0.4 * scatter(0.08)).round(1),
        "annual_rain_mm": (1000 * upland**0.8 * scatter(0.1)).round(),
        "standard_runoff_pct": (70 * (1 - baseflow) * scatter(0.12)).round(2),
        "baseflow_index": baseflow.round(3),
        "lake_attenuation": rng.beta(20, 0.6, len(x)).round(3),
        "urban_fraction": rng.beta(0.3, 9, len(x)).round(4),
        "wet_fraction": (0.45 * upland**0.6 * scatter(0.1)).clip(max=0.9).round(2),
        "elevation_m": (180 * upland * scatter(0.4)).round(),
    }
    return pd.DataFrame(columns)


def _peaks(
    ids: list[str], basins: pd.DataFrame, regions: Ints, rng: np.random.Generator
) -> pd.DataFrame:
    """Generalised logistic, in records of some 48 years. A region shares its wet years."""
    count = len(ids)
    median = (
        basins.area_km2**0.85
        * (basins.annual_rain_mm / 1000) ** 1.5
        * basins.lake_attenuation**3
        * 0.05 ** (basins.baseflow_index**2)
    ).to_numpy() * rng.lognormal(rng.normal(0.2, 0.2, regions.max() + 1)[regions], 0.25)
    lengths = rng.normal(48, 15, count).clip(8, LONGEST_RECORD).round().astype(int)
    gauge = np.repeat(np.arange(count), lengths)
    ago = np.concatenate([np.arange(length)[::-1] for length in lengths])
    shared = rng.logistic(size=(regions.max() + 1, LONGEST_RECORD))[regions[gauge], ago]
    variate = 0.6 * shared + 0.8 * rng.logistic(size=len(gauge))
    spread, shape = 0.19 * rng.lognormal(0, 0.25, count), rng.normal(0.15, 0.07, count)
    growth = 1 + spread[gauge] * np.expm1(shape[gauge] * variate) / shape[gauge]
    october = (LAST_YEAR - 1 - 1970 - ago).astype("M8[Y]") + np.timedelta64(9, "M")
    day = rng.normal(95, 70, len(gauge)).astype(int) % 365
    return pd.DataFrame(
        {
            "station_id": np.array(ids)[gauge],
            "date": (october.astype("M8[D]") + day).astype(str),
            "peak_m3s": (median[gauge] * growth.clip(min=0.05)).round(3),
        }
    )
