from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.helpers import days
from warehouse.hydrology.base import NotApplicable
from warehouse.hydrology.frequency import gev, maxima, seasonality
from warehouse.hydrology.frequency.gev import Gev
from warehouse.hydrology.frequency.peaks import independent_peaks


def test_the_sign_of_the_shape():
    assert Gev(0, 1, -0.2).quantile(100) == pytest.approx(7.55, abs=0.005)


@pytest.mark.parametrize(
    ("curve", "table_3"),
    [
        (Gev(26.741, 6.535, -0.06), [37.0, 42.5, 48.0, 55.5, 61.4]),
        (Gev(38.438, 7.874, 0.113), [49.3, 54.1, 58.3, 63.3, 66.7]),
        (Gev(49.616, 11.478, -0.077), [67.9, 77.8, 87.9, 102, 113]),
        (Gev(52.299, 15.894, 0.076), [74.9, 85.0, 94.7, 106, 114]),
    ],
)
def test_design_rain_of_the_hron(curve, table_3):
    assert curve.quantile([5, 10, 20, 50, 100]) == pytest.approx(table_3, abs=0.2)


@given(st.floats(-0.6, 0.6), st.floats(1.01, 999))
def test_quantiles_agree_with_scipy_and_invert(shape, years):
    curve = Gev(50, 10, shape)
    assert curve.quantile(years) == pytest.approx(stats.genextreme.isf(1 / years, shape, 50, 10))
    assert curve.return_period(curve.quantile(years)) == pytest.approx(years)


def test_return_periods_beyond_a_bound_are_capped():
    assert Gev(0, 1, 0.5).return_period([2, 50, -1e6]).tolist() == [1000, 1000, 1]
    assert Gev(0, 1, -0.5).return_period([-2, -50]).tolist() == [1, 1]


@pytest.mark.parametrize("shape", [-0.2, 0, 0.25])
def test_a_fit_recovers_a_known_distribution(shape):
    sample = stats.genextreme.rvs(shape, 50, 10, size=100_000, random_state=1)
    assert gev.fit(sample, 10) == pytest.approx((50, 10, shape), rel=0.01, abs=0.01)


@pytest.mark.parametrize("sample", [[1, 2, 3], [5] * 30, [1] * 27 + [1.001, 1.002, 9], range(30)])
def test_hopeless_samples_are_declined(sample):
    with pytest.raises(NotApplicable):
        gev.fit(np.array(sample, dtype=float), 10)


def flows(first, stop, **floods):
    dates = days(first, stop)
    values = np.ones(len(dates))
    for name, flow in floods.items():
        values[dates == np.datetime64(name[1:].replace("_", "-"))] = flow
    return dates, values


def test_floods_on_either_side_of_new_year_give_one_maximum_in_a_water_year():
    record = flows("2000-10-01", "2001-10-01", _2000_12_30=9, _2001_01_02=7)
    assert maxima.annual_maxima(*record, 10) == [(2001, np.datetime64("2000-12-30"), 9, None)]


def test_years_that_miss_their_flood_season_or_have_not_ended_are_not_used():
    dates, values = flows("2000-01-01", "2004-12-22", **{f"_200{y}_03_10": 9 for y in range(5)})
    values[np.isin(dates, days("2001-03-12", "2001-04-01"))] = np.nan
    values[np.isin(dates, days("2002-08-12", "2002-09-01"))] = np.nan
    values[np.isin(dates, days("2003-06-01", "2003-09-01"))] = np.nan
    assert [year.reason for year in maxima.annual_maxima(dates, values, 1)] == [
        None,
        "65% of the season of maxima is missing",
        None,
        "92 days are missing",
        "the record ends before the year does",
    ]


def test_a_year_whose_gauge_failed_in_the_flood_is_not_used():
    dates, witness = flows("2000-01-01", "2002-01-01", _2000_06_10=9, _2001_06_10=9)
    values = np.ones(len(dates))
    values[np.isin(dates, np.array(["2000-06-11", "2001-06-20"], "M8[D]"))] = np.nan
    reasons = [year.reason for year in maxima.annual_maxima(dates, values, 1, witness)]
    assert reasons == ["days are missing at the flood of 2000-06-10", None]


def test_running_totals():
    rain = np.array([5, 0, 7, 2, np.nan, 1])
    gaps = [np.nan, np.nan]
    np.testing.assert_equal(maxima.running_totals(rain, 2), [np.nan, 5, 7, 9, *gaps])
    np.testing.assert_equal(maxima.running_totals(rain, 2, True), [np.nan, 0, 0, 9, *gaps])


def test_the_mean_of_31_december_and_2_january_is_1_january():
    day, concentration = seasonality.burn_index(np.array(["2001-12-31", "2003-01-02"], "M8[D]"))
    assert day == pytest.approx(1)
    assert concentration == pytest.approx(np.cos(2 * np.pi / 365))


@pytest.mark.parametrize(
    ("flow", "peaks"),
    [
        ([1, 9, 1, 1, 1, 1, 6, 1], [1]),
        ([1, 9, 1, 1, 1, 1, 1, 6, 1], [1, 7]),
        ([1, 9, 5, 5, 4, 5, 5, 6, 1], [1]),
        ([1, 9, np.nan, 1, 6, 1], []),
        ([1, 2, 3, 4], []),
    ],
)
def test_independent_peaks(flow, peaks):
    assert list(independent_peaks(np.array(flow, dtype=float))) == peaks


@given(st.lists(st.floats(0, 100), min_size=1, max_size=200))
def test_every_pair_of_peaks_is_independent(values):
    flow = np.array(values)
    peaks = sorted(independent_peaks(flow))
    for first, second in pairwise(peaks):
        assert second - first > 5
        assert flow[first:second].min() < 2 / 3 * min(flow[first], flow[second])
