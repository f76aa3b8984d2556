import numpy as np
import pytest

from quality import invariants
from tests.helpers import query
from warehouse.store import tables
from warehouse.store.declare import conform


@pytest.mark.parametrize(
    ("table", "column", "wrong", "demand"),
    [
        (tables.basin_rainfall, "precipitation_mm", -1, "at least 0"),
        (tables.basin_rainfall, "precipitation_mm", np.inf, "finite"),
        (tables.model_states, "evaporation_mm", 25, "water balance"),
        (tables.model_states, "soil_moisture_mm", np.nan, "not be NULL"),
        (tables.flood_events, "event_id", 1, "unique"),
        (tables.rain_fragments, "share", 0, "sum to 1"),
        (tables.rainfall_quantiles, "rain_mm", 1, "must rise"),
        (tables.flood_quantiles, "discharge_m3s", 1, "rise with return_period_years"),
        (tables.outlook_grid, "daily_peak_m3s", 0, "rise with rain_mm"),
    ],
)
def test_a_spoilt_value_fails_its_basin_alone(demo, table, column, wrong, demand):
    rows = conform(table, query(demo, f"FROM {table.name} ORDER BY ALL"))
    assert invariants.broken(table, rows) == {}
    rows.loc[rows.index[rows.basin_id == "birch"][-1], column] = wrong
    [(basin_id, found)] = invariants.broken(table, rows).items()
    assert basin_id == "birch"
    assert demand in found
