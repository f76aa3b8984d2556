"""A calibration by the first release outlives new defaults and new parameters."""

import json

import numpy as np
import pandas as pd
import pytest

from warehouse.assets.runoff.basin_model import BasinModel
from warehouse.assets.runoff.calibration import calibrations, model_parameters
from warehouse.assets.runoff.model_runs import parameter_sets
from warehouse.hydrology.base import NotApplicable
from warehouse.study.basin import Basin
from warehouse.study.settings.sections import CalibrationSettings, WeatherSettings

DAY = np.arange(1200)
RECORD = pd.DataFrame({"date": pd.date_range("2000-01-01", periods=len(DAY))}).assign(
    precipitation_mm=DAY * 7 % 31 * (DAY % 3 == 0),
    temperature_c=abs(DAY % 365 - 182) / 8 - 4,
    pet_mm=1.5,
    discharge_m3s=1 + DAY * 7 % 31 / 8,
    source="record",
    flag=None,
    is_reliable=DAY >= 365,
)
ZONES = pd.DataFrame({"area_share": [1.0], "temperature_offset_c": [0.0]})
BASIN = Basin("a", 86.4, "a", "a", None, None, None, None, {})
# What that release stored for this record, with `objective` left out or set to "nse" alike, and
# the total of the flow that it simulated.
VALUES = {
    "rain_factor": 0.9, "evaporation_factor": 1.1, "snow_threshold_c": 0.5, "degree_day_mm": 3,
    "snowfall_factor": 1.2, "refreezing_ratio": 0.05, "snow_holding_ratio": 0.1,
    "field_capacity_mm": 150, "evaporation_limit": 0.7, "recharge_exponent": 2.5,
    "surface_threshold_mm": 10, "surface_rate": 0.4, "subsurface_rate": 0.1, "percolation_mm": 1,
    "baseflow_rate": 0.03, "cascade_days": 0.5, "cascade_speedup": 0.1, "delay_days": 0.4,
}  # fmt: skip
RELEASED = pd.DataFrame({"first_date": [pd.Timestamp("2000-12-31")]}).assign(
    last_date=pd.Timestamp("2002-02-20"),
    objective='{"nse": 1}',
    parameters=json.dumps(
        {name: {"value": v, "lower_bound": 0, "upper_bound": 600} for name, v in VALUES.items()}
    ),
    fingerprint="de9f169b0b5e17687f700d221f08888119619ae55a907de3b4855f8d42e9aa8f",
)
RELEASED_FLOW_MM = 3667.634099496365


def calibrate(previous, **settings):
    chosen = CalibrationSettings(generations=2, **settings)
    rest = (previous, chosen, WeatherSettings(), np.random.default_rng(0))
    return calibrations.step.function(BASIN, RECORD, ZONES, RECORD, RECORD, RECORD, *rest)


def parameters(calibration):
    return model_parameters.step.function(calibration)


@pytest.mark.parametrize("settings", [{}, {"objective": "nse"}, {"objective": {"nse": 1}}])
def test_it_is_kept(settings):
    assert calibrate(RELEASED, **settings) is RELEASED


@pytest.mark.parametrize("settings", [{"objective": "kge"}, {"model": "hron"}])
def test_other_settings_replace_it(settings):
    assert calibrate(RELEASED, **settings) is not RELEASED


def test_todays_default_is_not_taken_for_nse():
    today = calibrate(RELEASED[:0])
    assert calibrate(today) is today
    assert calibrate(today, objective="nse").objective[0] == '{"nse": 1.0}'


def test_its_parameters_and_flows_stay():
    rows = parameters(RELEASED)
    assert rows.set_index("parameter").value.to_dict() == VALUES
    flow_mm = BasinModel(1, rows, RECORD, ZONES).simulation.flow_mm
    assert flow_mm.sum() == pytest.approx(RELEASED_FLOW_MM, rel=1e-14)


def test_it_has_no_near_equal_sets_and_says_how_to_get_them():
    with pytest.raises(NotApplicable, match="--recalibrate"):
        parameter_sets.step.function(BASIN, RELEASED, RECORD, ZONES, RECORD)


def test_the_papers_model_has_only_its_own_parameters():
    assert list(parameters(calibrate(RELEASED[:0], model="hron")).parameter) == list(VALUES)
    assert len(parameters(calibrate(RELEASED[:0]))) > len(VALUES)


def test_nothing_is_added_to_a_model_whose_parameters_are_all_given():
    rows = parameters(calibrate(RELEASED[:0], parameters=VALUES))
    assert rows.set_index("parameter").value.to_dict() == VALUES
