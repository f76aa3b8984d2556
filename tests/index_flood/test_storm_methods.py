import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from tests.helpers import days
from warehouse.hydrology.base import NotApplicable
from warehouse.hydrology.frequency import fitting
from warehouse.hydrology.index_flood.storm_methods import (
    depth_duration,
    expected_storm,
    geomorphoclimatic,
)
from warehouse.hydrology.index_flood.storm_methods.depth_duration import DURATIONS_HOURS, RainCurve
from warehouse.hydrology.index_flood.storm_methods.geomorphoclimatic import FLOODS_PER_YEAR, Storms
from warehouse.hydrology.index_flood.storm_methods.lumped_basin import LumpedBasin
from warehouse.hydrology.storms import scs
from warehouse.hydrology.storms.event_model import EventModel

STORMS, BASIN = Storms(4, 3, 30), LumpedBasin(100, 0.2, 2)
UNREDUCED = np.ones(len(expected_storm.TRIED_HOURS))


def drawn(years):
    """The year, intensity and duration of each of STORMS."""
    rng = np.random.default_rng(0)
    year = np.repeat(np.arange(years), rng.poisson(STORMS.storms_per_year, years))
    return year, rng.exponential(STORMS[0], len(year)), rng.exponential(STORMS[1], len(year))


def yearly_maxima(year, values):
    return np.maximum.reduceat(values, np.flatnonzero(np.diff(year, prepend=-1)))


def test_eq_13_and_its_integral_at_eta_of_a_fifth_and_chi_of_one():
    storms, basin = Storms(1, 1, 3), LumpedBasin(4, 0.2, 1)
    assert geomorphoclimatic.closed_form(storms, basin) == pytest.approx(0.321, abs=5e-4)
    assert geomorphoclimatic.integral(storms, basin) == pytest.approx(0.171, abs=5e-4)


def test_eq_13_is_the_product_of_two_second_order_means_and_their_covariance():
    steps = np.array([0.999, 1, 1.001])
    rain, hours = 12 * steps, 3 * steps
    runoff, routing = rain**2 / (rain + 100), (1 - np.exp(-hours / 2)) / hours
    slope, curvature = np.array([-1, 0, 1]) / 2e-3, np.array([1, -2, 1]) / 1e-6
    # Relative to the means, depth has a variance of 3, duration of 1, and their covariance is 1.
    means = (runoff[1] + 3 * curvature @ runoff / 2) * (routing[1] + curvature @ routing / 2)
    expected = means + (slope @ runoff) * (slope @ routing)
    assert geomorphoclimatic.closed_form(STORMS, BASIN) == pytest.approx(expected, rel=1e-4)


def test_the_integral_on_a_paved_basin_is_chi_over_one_plus_chi():
    found = geomorphoclimatic.integral(STORMS, LumpedBasin(0, 0, 2))
    assert found == pytest.approx(4 * 1.5 / 2.5, rel=1e-4)


def test_eq_5_turns_the_mean_flood_into_the_mean_of_simulated_annual_maxima():
    years = 40_000
    year, intensity, hours = drawn(years)
    net_mm = np.maximum(intensity * hours - 20, 1e-9)
    peaks = net_mm * intensity / (net_mm + 100) * (1 - np.exp(-net_mm / intensity / 2))
    found = geomorphoclimatic.mean_flood(STORMS, BASIN)
    assert found == pytest.approx(np.sort(peaks)[-int(FLOODS_PER_YEAR * years) :].mean(), rel=0.01)
    annual = yearly_maxima(year, peaks)
    location, scale, k = fitting.fit(annual / annual.mean()).parameters
    divisor = location + scale / k * (1 - FLOODS_PER_YEAR**k / (1 + k))
    assert found / divisor == pytest.approx(annual.mean(), rel=0.03)


def test_storms_are_recovered_from_their_annual_maxima():
    year, intensity, hours = drawn(20_000)
    depths = np.transpose(
        [yearly_maxima(year, intensity * np.minimum(hours, span)) for span in DURATIONS_HOURS]
    )
    variation = depth_duration.fit(depths).depth_variation
    assert geomorphoclimatic.matching(depths.mean(0), variation) == pytest.approx(STORMS, rel=0.06)


def test_a_planted_curve_is_recovered_and_years_with_long_gaps_are_left_out():
    dates = days("2001-01-01", "2006-01-01")
    rain = np.zeros(24 * len(dates))
    for year, size in enumerate([16, 20, 24, 99, 99]):
        start = 24 * (365 * year + 100) + 15  # the storm crosses midnight
        rain[start : start + 24] = np.diff(size * np.arange(25) ** 0.4)
    rain[::97] *= np.where(rain[::97], 1, np.nan)
    rain[24 * 1300 : 24 * 1600] = np.nan
    depths = depth_duration.annual_depths(dates, rain.reshape(-1, 24), 1)
    assert depth_duration.fit(depths) == pytest.approx((20, 0.4, 0.2))


def test_eqs_15_and_16_by_hand():
    # 60 mm in 6 hours ponds after 2, and gives 40² / 140 + 0.3² · 60² · 100² / 140³ mm.
    rain, hours = np.array([60, 15]), np.array([6, 6])
    assert BASIN.ponding_hours(rain, hours) == pytest.approx([2, 6])
    assert BASIN.runoff_mm(rain, 0.3) == pytest.approx([12.6093, 0], abs=1e-4)
    assert BASIN.peak(rain, hours, 0.3) == pytest.approx([12.6093 / 4 * 0.864665, 0], abs=1e-4)


def test_eq_16_is_near_the_mean_runoff_of_simulated_storms():
    rain = np.random.default_rng(0).gamma(25, 80 / 25, 200_000)
    expected = scs.excess_mm(rain, 100, 20).mean()
    assert BASIN.runoff_mm(np.array(80), 0.2) == pytest.approx(expected, rel=0.003)


def test_the_critical_duration_of_a_paved_basin():
    # With an exponent of a half, x = duration / lag solves 2x = exp(x) - 1: x = 1.2564.
    paved = LumpedBasin(0, 0.2, 2)
    storm = expected_storm.critical_storm(RainCurve(20, 0.5, 0.3), 0.9 * UNREDUCED, paved)
    assert storm.critical_duration_hours == pytest.approx(2 * 1.2564, rel=0.003)
    minute = np.exp(-1 / 120)
    routed = lfilter([1 - minute], [1, -minute], np.full(151, 0.9 * 20 / np.sqrt(151 / 60)))
    assert storm.peak == pytest.approx(routed.max(), rel=1e-4)


def test_the_event_model_becomes_a_reservoir_on_average_soil():
    # The handbook's unit hydrograph has its centre of mass at 1.29 times its time to peak.
    model = EventModel(70, 2, 0.1)
    assert LumpedBasin.of(model, ["normal"]) == pytest.approx((108.86, 0.1, 2.58), rel=0.003)
    mixed = LumpedBasin.of(model, ["normal", "wet"])  # curve numbers of 70 and 84.53
    assert mixed.retention_mm == pytest.approx(25400 / 77.265 - 254, rel=1e-3)
    assert mixed.reservoir_lag_hours == pytest.approx(2.58 * (3.942 / 5.286) ** 0.7, rel=0.003)


def test_soil_that_takes_in_nearly_every_storm_gives_no_number():
    sand = LumpedBasin(590, 0.2, 2)
    with pytest.raises(NotApplicable, match="exceed the soil's initial abstraction"):
        geomorphoclimatic.mean_flood(STORMS, sand)
    with pytest.raises(NotApplicable, match="no duration up to 120 hours"):
        expected_storm.critical_storm(RainCurve(15, 0.3, 0.3), UNREDUCED, sand)


@given(st.floats(0.5, 20), st.floats(0.2, 24), st.floats(2, 365), st.floats(0, 300))
def test_the_largest_floods_lie_between_the_mean_flood_and_the_rain(
    intensity, duration, rate, retention
):
    storms, basin = Storms(intensity, duration, rate), LumpedBasin(retention, 0, 2)
    heaviest_rain = intensity * (1 + np.log(rate / FLOODS_PER_YEAR))
    found = geomorphoclimatic.mean_flood(storms, basin)
    assert 0 < geomorphoclimatic.integral(storms, basin) < found < heaviest_rain
