import numpy as np
import pytest

from quality import invariants
from tests.helpers import query
from warehouse.assets.graph import ASSETS
from warehouse.store.declare import conform


@pytest.mark.parametrize(
    ("name", "column", "wrong", "demand"),
    [
        ("basin_rainfall", "precipitation_mm", -1, "at least 0"),
        ("basin_rainfall", "precipitation_mm", np.inf, "finite"),
        ("model_states", "evaporation_mm", 25, "water balance"),
        ("model_states", "soil_moisture_mm", np.nan, "not be NULL"),
        ("flood_events", "event_id", 1, "unique"),
        ("rain_fragments", "share", 0, "sum to 1"),
        ("rainfall_quantiles", "rain_mm", 1, "must rise"),
        ("flood_quantiles", "discharge_m3s", 1, "rise with return_period_years"),
        ("outlook_grid", "daily_peak_m3s", 0, "rise with rain_mm"),
    ],
)
def test_a_spoilt_value_fails_its_basin_alone(demo, name, column, wrong, demand):
    table, physics = ASSETS[name].table, ASSETS[name].step.invariants
    rows = conform(table, query(demo, f"FROM {table.name} ORDER BY ALL"))
    assert invariants.broken(table, physics, rows) == {}
    rows.loc[rows.index[rows.basin_id == "birch"][-1], column] = wrong
    [(basin_id, found)] = invariants.broken(table, physics, rows).items()
    assert basin_id == "birch"
    assert demand in found
