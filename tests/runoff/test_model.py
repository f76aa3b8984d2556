from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numba import njit

from tests.helpers import record
from tests.runoff import plain_model
from warehouse.demo.climate import TRUE_PARAMETERS, scatter
from warehouse.hydrology.base import NotApplicable
from warehouse.hydrology.runoff import (
    calibration,
    checklist,
    criteria,
    kernel,
    model,
    powers,
    scoring,
)
from warehouse.hydrology.runoff.evolution import evolve
from warehouse.hydrology.runoff.parameters import NAMES, PARAMETERS, search_ranges

parameter_sets = st.fixed_dictionaries({p.name: st.floats(*p.possible) for p in PARAMETERS})
TRUTH = np.array([TRUE_PARAMETERS[name] for name in NAMES])


def weather(years, offsets=(0.0,), shares=(1.0,)):
    columns = record(years)[["precipitation_mm", "temperature_c", "pet_mm"]].to_numpy().T
    return model.Forcing(*columns, np.array(offsets), np.array(shares))


MOUNTAIN = weather(2, (2.0, -1.0, -6.0), (0.5, 0.3, 0.2))


def values(parameters):
    return np.array([parameters[name] for name in NAMES], dtype=float)


@given(parameter_sets)
def test_kernel_equals_the_plain_model(parameters):
    run = model.simulate(values(parameters), MOUNTAIN)
    expected = np.array(list(plain_model.run(parameters, *astuple(MOUNTAIN))))
    found = np.column_stack((run.flow_mm, run.soil_moisture_mm, run.storage_mm))
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-6)


@given(parameter_sets)
def test_water_is_conserved_and_no_store_is_negative(parameters):
    run = model.simulate(values(parameters), MOUNTAIN)
    gain = (run.water_input_mm - run.evaporation_mm - run.flow_mm)[1:].sum()
    assert gain == pytest.approx(run.storage_mm[-1] - run.storage_mm[0], abs=1e-6)
    assert min(run.states.min(), run.water_input_mm.min()) > -1e-9
    assert run.soil_moisture_mm.max() <= parameters["field_capacity_mm"]


@njit
def power(base, exponent):
    return powers.exp2(exponent * powers.log2(base))


@given(st.floats(0, 1, width=32), st.floats(0.125, 20, width=32))
def test_power(base, exponent):
    assert power(base, exponent) == pytest.approx(base**exponent, rel=1e-10, abs=1e-29)


@given(parameter_sets, st.integers(1, 700))
def test_a_run_goes_on_from_any_days_state_bit_for_bit(parameters, day):
    whole = model.simulate(values(parameters), MOUNTAIN)
    rest = model.simulate(
        values(parameters), MOUNTAIN.during(slice(day, None)), whole.states[day - 1]
    )
    np.testing.assert_array_equal(rest.states, whole.states[day:])
    np.testing.assert_array_equal(rest.flow_mm, whole.flow_mm[day:])


def test_one_day_by_hand():
    # Soil 50 of 100 takes 75% of 80 mm and overflows by 10; 30 mm recharge; 1 percolates.
    # Surface 0.5 · (29 - 9) = 10, subsurface 0.1 · 19 = 1.9, baseflow 0.1 · (5 + 1) = 0.6.
    parameters = TRUE_PARAMETERS | {
        "rain_factor": 1, "field_capacity_mm": 100, "recharge_exponent": 2, "percolation_mm": 1,
        "surface_threshold_mm": 9, "surface_rate": 0.5, "subsurface_rate": 0.1,
        "baseflow_rate": 0.1, "cascade_days": 0, "delay_days": 0,
    }  # fmt: skip
    day = model.Forcing(*np.array([[80.0], [15], [3], [0], [1]]))
    run = model.simulate(values(parameters), day)
    assert run.flow_mm[0] == pytest.approx(12.5)
    assert run.soil_moisture_mm[0] == pytest.approx(97)


def test_runs_side_by_side_do_not_touch():
    low, high = np.array(search_ranges({})).T
    sets = np.random.default_rng(0).uniform(low, high, (kernel.LANES + 3, len(NAMES)))
    together = model.flows(sets, MOUNTAIN)
    each = model.simulate_each(sets, MOUNTAIN)
    for run in (0, 7, len(sets) - 1):
        alone = model.simulate(sets[run], MOUNTAIN)
        np.testing.assert_array_equal(together[:, run], alone.flow_mm)
        np.testing.assert_array_equal(each[run].states, alone.states)


def test_a_storm_on_a_state_equals_the_record_continued():
    summer = weather(1).during(slice(0, 200))
    state = model.simulate(TRUTH, summer).states[-1]
    storm = np.array([[10.0, 60, 20], [0, 0, 0]])
    continued = replace(
        summer,
        precipitation_mm=np.r_[summer.precipitation_mm, storm[0], np.zeros(9)],
        temperature_c=np.r_[summer.temperature_c, np.full(12, 15)],
        pet_mm=np.r_[summer.pet_mm, np.full(12, 2)],
    )
    wet, dry = model.storm_peaks(TRUTH, np.array([state, state]), storm, 2.0)
    assert wet == pytest.approx(model.simulate(TRUTH, continued).flow_mm[200:].max())
    assert dry < wet / 2


@given(parameter_sets, st.integers(1, 5))
def test_storms_side_by_side_equal_whole_runs_without_snow(parameters, wet_days):
    states = model.simulate(values(parameters), MOUNTAIN).states[::20]
    rain_mm = np.random.default_rng(0).exponential(20, (len(states), wet_days))
    peaks = model.storm_peaks(values(parameters), states, rain_mm, 2.0)
    for run in (0, 7, len(states) - 1):
        rain = np.pad(rain_mm[run], (0, model.RECESSION_DAYS))
        warm = model.Forcing(rain, rain * 0 + 30, rain * 0 + 2, np.zeros(1), np.ones(1))
        whole = model.simulate(values(parameters), warm, np.pad(states[run, : kernel.SNOW], (0, 2)))
        assert peaks[run] == pytest.approx(whole.flow_mm.max(), rel=1e-12)


def test_criteria_by_hand():
    observed, simulated = np.array([1.0, 2, 3, 6]), np.array([[2.0], [4], [6], [12]])
    assert criteria.nse(observed, simulated) == pytest.approx(1 - 50 / 14)
    assert criteria.bias(observed, simulated) == pytest.approx(1)
    assert criteria.absolute_error(observed, simulated) == pytest.approx(3)
    assert criteria.autocorrelation(observed, simulated) == pytest.approx(2 / 14)
    assert criteria.kge(observed, simulated) == pytest.approx(1 - np.sqrt(2))


@given(parameter_sets, st.integers(1, 70))
def test_the_searchs_losses_equal_the_criteria(parameters, runs):
    observed = record(2).discharge_mm.to_numpy().copy()
    observed[100] = np.nan  # which leaves two years of 365 days
    sets = np.array([TRUTH] * (runs - 1) + [values(parameters)])
    o, s = np.delete(observed, 100), np.delete(model.flows(sets[-1:], MOUNTAIN), 100, axis=0)
    assume(s.std() > 1e-3)
    with scoring.Scorer(MOUNTAIN, observed) as scorer:
        fit = scorer(sets)
    expected = {
        "nse": 1 - criteria.nse(o, s),
        "kge": 1 - criteria.kge(o, s),
        "bias": abs(criteria.bias(o, s)),
        "absolute_error": criteria.absolute_error(o, s) / o.mean(),
        "peak_bias": abs((s[:365].max() + s[365:].max()) / (o[:365].max() + o[365:].max()) - 1),
    }
    for name, loss in expected.items():
        assert criteria.loss({name: 1}, fit)[-1] == pytest.approx(loss, rel=1e-3, abs=1e-4), name
    lagged = criteria.loss({"autocorrelation": 1}, fit)[-1]
    assert lagged == pytest.approx(abs(criteria.autocorrelation(o, s)), abs=0.05)
    weighted = criteria.loss({"nse": 1, "bias": 3}, fit)[-1]
    assert weighted == pytest.approx(
        (expected["nse"] + 3 * expected["bias"]) / 4, rel=1e-3, abs=1e-4
    )


@pytest.mark.parametrize("name", criteria.LOSSES)
def test_nan_scores_worst(name):
    fit = criteria.Fit(2, 1, 3, *np.outer([5, 900, 20, 1, 15, 70], [1, np.nan]))
    bad, broken = criteria.loss({name: 1}, fit)
    assert bad < broken


def test_each_island_finds_its_own_least_cost_even_on_a_bound():
    aims, rng = np.array([[0.2, 0.7, 0.4], [1, 0, 0.5]]), np.random.default_rng(0)
    start = rng.random((2, 16, 3))
    found = evolve(lambda at: np.square(at - aims[:, None]).sum(axis=2), start, 100, rng)
    np.testing.assert_allclose(found, aims, atol=1e-4)


def noisy_calibration(generations):
    observed = scatter(record(3).discharge_mm.to_numpy(), 0.3, np.random.default_rng(0))
    observed[:365] = np.nan
    search = (search_ranges({}), {"nse": 1}, generations, np.random.default_rng(0))
    return observed, *calibration.calibrate_with_near_equals(weather(3), observed, *search)


def test_rivals_fit_almost_as_well_and_really_differ():
    observed, best, rivals = noisy_calibration(300)
    sets = np.array([best, *rivals.values()])
    flows = model.flows(sets, weather(3))[365:]
    losses = 1 - criteria.nse(observed[365:], flows)
    assert (losses <= 1.05001 * losses[0]).all()
    capacity, least, most = sets[:3, NAMES.index("field_capacity_mm")]
    assert least < capacity < most
    assert most > 1.3 * least
    floods = flows[:365].max(axis=0) + flows[365:].max(axis=0)
    assert 1.02 * floods[3] < floods[0] < floods[4] / 1.02


def test_the_number_of_cores_changes_no_result(monkeypatch):
    found = []
    for cores in (1, 2):
        monkeypatch.setattr(scoring, "cores", lambda cores=cores: cores)
        _, best, rivals = noisy_calibration(10)
        found.append([best, *rivals.values()])
    np.testing.assert_array_equal(*found)


@pytest.mark.parametrize("objective", [{"nse": 1}, {"kge": 1, "absolute_error": 1}])
def test_calibration_recovers_the_known_flow_on_unseen_years(objective):
    forcing, truth = weather(8), record(8).discharge_mm.to_numpy()
    seen = np.r_[np.full(365, np.nan), truth[365:1460]]
    ranges, rng = search_ranges({}), np.random.default_rng(0)
    found = calibration.calibrate(forcing.during(slice(1460)), seen, ranges, objective, 300, rng)
    assert criteria.nse(truth[1460:], model.flows(found[None], forcing)[1460:]) > 0.995


def test_a_period_is_half_of_the_flow_or_as_set():
    dates = np.arange("2000-01-01", "2004-01-01", dtype="datetime64[D]")
    assert calibration.choose_period(dates, None, None) == (dates[0], dates[729])
    assert calibration.choose_period(dates, dates[9], dates[999]) == (dates[9], dates[999])
    with pytest.raises(NotApplicable, match="has 100 usable days"):
        calibration.choose_period(dates, None, dates[99])


def test_checklist():
    assert checklist.at_bound([0, 0.5, 1, 3], [(0, 1)] * 3 + [(3, 3)]) == [True, False, True, False]
    assert not checklist.validation_skill(0.4).passed
    assert checklist.validation_skill(np.nan).passed is False
    assert checklist.field_capacity(127.7, (100, 167)).passed
    assert checklist.field_capacity(217, (100, 167)).passed is False
    assert "30% too low" in checklist.peak_bias(np.full(5, 10), np.full(5, 7)).message
    verdicts = [checklist.verdict(failed) for failed in ([], [False], [False, True])]
    assert verdicts == ["trusted", "caution", "untrusted"]
