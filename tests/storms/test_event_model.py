import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from warehouse.hydrology.base import NotApplicable
from warehouse.hydrology.frequency.distributions import Curve
from warehouse.hydrology.storms import calibration, event_model, floods, generator, reservoir, scs
from warehouse.hydrology.storms.event_model import EventModel, Extension
from warehouse.hydrology.storms.simulation import Catchment

NORMAL = np.array([0.5])
EXTENSION = Extension(40, 5, 0.6, 2, 0.4)


def storms(count):
    rain = Curve("weibull3", (23, 36, 1.7))
    return generator.one_a_year(rain, count, np.random.default_rng(0))


def test_the_lag_formula_by_hand():
    # 3048 m are 10,000 ft, and CN 50 retains 10 in: 1584.9 · 11^0.7 / (1900 · 2).
    assert scs.lag_hours(3.048, 4, 50) == pytest.approx(2.2346, abs=1e-3)
    expected = [scs.lag_hours(5, 4, scs.curve_number_when(c, 70)) for c in scs.CONDITIONS]
    assert EventModel(70, scs.lag_hours(5, 4, 70)).lags_hours() == pytest.approx(expected)


def test_the_extended_losses_by_hand():
    # Normal soil: 0.6 · 80² / 120. Dry soil holds twice as much: 0.6 · 75² / 155.
    found = EXTENSION.runoff_mm(np.array([85, 85, 1e6]), np.array([1 / 2, 1 / 6, 1 / 2]))
    assert found == pytest.approx([32, 21.774, 0.6e6], rel=1e-4)


@given(
    st.floats(30, 100),
    st.floats(0.1, 14),
    st.floats(0, 0.4),
    st.sampled_from([None, EXTENSION]),
)
def test_every_hydrograph_conserves_volume(curve_number, lag, ratio, extension):
    model = EventModel(70, lag, ratio, 0.3, 0 if extension else 0.3, extension)
    model, drawn = model.with_curve_number(curve_number), storms(20)
    step, direct, baseflow, total, volume = event_model.run(
        model, drawn.hyetographs(), np.linspace(0, 1, 20), np.full(20, 0.1), 240
    )
    assert step <= 0.29 * min(model.lags_hours()) + 1e-12
    assert (total >= direct + baseflow - 1e-9).all()
    np.testing.assert_allclose((total - baseflow).sum(axis=1) * step, volume, atol=0.01)
    assert (volume <= drawn.totals_mm + 1e-9).all()
    if not extension:
        retention = 25400 / curve_number - 254
        runoff = scs.excess_mm(drawn.totals_mm[10], retention, ratio * retention)
        assert direct[10].sum() * step == pytest.approx(runoff, abs=1e-9)


def test_a_scenario_adds_the_direct_runoff_of_its_curve_number_to_an_extended_model():
    present, rain = EventModel(60, 3, 0, extension=EXTENSION), np.array([[100.0]])
    [now], [then] = (m.runoff_mm(rain, NORMAL)[0] for m in (present, present.with_curve_number(80)))
    assert then - now == pytest.approx(100**2 / (100 + 63.5) - 100**2 / (100 + 169.333), rel=1e-4)


def test_the_recession_takes_over_at_its_threshold():
    storm = EventModel(50, 1, 0, 0.5, 0.2), np.array([[10.0]]), NORMAL, np.zeros(1)
    flood = event_model.run(*storm, 480)
    [flow], day = flood.total, round(24 / flood.step_hours)
    start = np.flatnonzero(flow > flood.direct[0] + 1e-12)[0]
    assert flow[[start, start + day]] == pytest.approx(np.array([0.2, 0.1]) * flow.max())
    volume_mm = flow.sum() * flood.step_hours
    assert event_model.run(*storm).volume_mm == pytest.approx(volume_mm, rel=1e-4)


def test_a_recession_that_the_soil_cannot_feed_shrinks_without_a_step():
    model = EventModel(95, 1, 0, 0.8, 0.5)
    flood = event_model.run(model, np.array([[100.0]]), NORMAL, np.zeros(1), 2000)
    late = flood.total[0, round(12 / flood.step_hours) :]
    assert flood.volume_mm == pytest.approx(100)
    np.testing.assert_allclose(late[1:] / late[:-1], 0.8 ** (flood.step_hours / 24))


def test_a_large_reservoir_is_followed_to_its_peak():
    pool, rain = np.array([[0, 300.0], [0, 3]]), np.full((1, 24), 100 / 24)
    dam = Catchment(EventModel(60, 2, 0.2, 0.9, 0.1), np.zeros(3), pool=pool)
    assert dam.flood(NORMAL, rain).total.max() == pytest.approx(
        dam.flood(NORMAL, rain, 2000).total.max()
    )


def test_a_linear_reservoir_fills_exponentially_and_a_full_one_spills():
    inflow, hours = np.r_[0, np.ones(1000)][None], np.arange(1001) * 0.01
    outflow, stored = reservoir.route(inflow, 0.01, np.array([0, 20.0]), np.array([0, 10.0]))
    np.testing.assert_allclose(outflow[0], 1 - np.exp(-hours / 2), atol=0.003)
    assert 0.01 * (inflow - outflow).sum() == pytest.approx(stored[0, -1])
    outflow, stored = reservoir.route(inflow, 0.01, np.array([0, 0.5]), np.array([0, 0.1]))
    assert (outflow[0, -1], stored.max()) == pytest.approx((1, 0.5))
    assert outflow.max() <= 1 + 1e-9


def sample_from(truth):
    rain, wetness = storms(12).hyetographs(), np.linspace(0.1, 0.9, 12)
    chosen = [floods.Flood(48 * i, 48 * i + 24, 48 * i + 48, wetness[i]) for i in range(12)]
    flood = event_model.run(truth, rain, wetness, np.full(12, 0.05), 24)
    flow = event_model.hourly_means(flood, 48)
    return calibration.Sample(chosen, np.pad(rain, ((0, 0), (0, 24))).ravel(), flow.ravel())


def test_calibration_recovers_a_known_model():
    truth = EventModel(75, 3, 0.1, 0.6, 0.2)
    found = calibration.paper_model(sample_from(truth), np.random.default_rng(0))
    assert found[:2] == pytest.approx(truth[:2], rel=0.05)


def test_calibration_recovers_a_known_extension():
    sample = sample_from(EventModel(70, 3, 0, 0.3, extension=EXTENSION))
    found = calibration.extended_model(sample, EventModel(70, 5), np.random.default_rng(0))
    assert (found.lag_hours, *found.extension) == pytest.approx((3, *EXTENSION), rel=0.1)


def test_floods_are_chosen_away_from_doubtful_hours_and_snowmelt_and_need_rain():
    rain, flow, is_thawing = np.zeros(8000), np.full(8000, 0.1), np.zeros(8000, bool)
    peaks = np.arange(100, 7900, 200)
    flow[peaks], rain[peaks - 2] = np.linspace(9, 1, len(peaks)), 30
    rain[peaks[0] + 5], rain[peaks[1] - 2], is_thawing[peaks[2]] = np.nan, 0, True
    flow[peaks[3] + 1 : peaks[3] + 9] = 5  # more than fell
    assert [flood.peak for flood in floods.select(rain, flow, is_thawing)] == list(peaks[4:14])
    with pytest.raises(NotApplicable, match="needs 10"):
        floods.select(rain[:2000], flow[:2000], is_thawing)


def test_wetter_soil_gives_more_runoff():
    _, volumes = Catchment(EventModel(70, 2), np.zeros(3)).peaks_and_volumes(storms(1200))
    assert (np.diff(volumes.values, axis=0) >= 0).all()
    assert volumes.values[2].mean() > 2 * volumes.values[0].mean()


def test_only_short_gaps_in_the_flow_are_bridged():
    gap = np.nan
    flow = floods.bridged(np.array([gap, 1, gap, gap, 4, gap, gap, gap, gap, 2, gap]))
    np.testing.assert_array_equal(flow, [gap, 1, 2, 3, 4, gap, gap, gap, gap, 2, gap])
