import numpy as np
import pandas as pd
import pytest
from warehouse.assets.storms import multi_event
from warehouse.assets.storms.event_models import catchment_of

from tests.helpers import query, value
from warehouse.hydrology.frequency import fitting
from warehouse.hydrology.storms import mixtures, scs
from warehouse.study.basin import Basin


def test_runoff_depths_agree_with_tr_55(data):
    table = pd.read_csv(data / "reference/nrcs/runoff_depth.csv")
    table = table[(table.rain_in != 7) | (table.curve_number != 50)]  # a known misprint
    found = [
        scs.runoff_mm(25.4 * r.rain_in, r.curve_number, 0.2) / 25.4 for r in table.itertuples()
    ]
    np.testing.assert_allclose(found, table.runoff_in, atol=0.0051)


def test_the_unit_hydrograph_agrees_with_the_handbook(data):
    table, step = pd.read_csv(data / "reference/nrcs/unit_hydrograph.csv"), 0.01
    shares = scs.unit_hydrograph(1 - step / 2, step)
    times = step * np.arange(1, len(shares) + 1)
    for found, expected in (
        (shares / shares.max(), "discharge_ratio"),
        (shares.cumsum(), "mass_ratio"),
    ):
        np.testing.assert_allclose(
            np.interp(table.time_ratio, times, found), table[expected], atol=0.006
        )


def test_antecedent_curve_numbers_agree_with_the_handbook(data):
    for row in pd.read_csv(data / "reference/nrcs/cn_conversion.csv").itertuples():
        found = [scs.curve_number_when(condition, row.cn_arc2) for condition in ("dry", "wet")]
        assert found == pytest.approx([row.cn_arc1, row.cn_arc3], abs=2)


@pytest.fixture(scope="module")
def study(real):
    return real("plynlimon")


def test_validation_floods(study):
    assert (
        value(study, "SELECT median(nse) FROM event_model_skill WHERE period = 'validation'") >= 0.8
    )
    bad = "start_time BETWEEN '1979-02-26' AND '1979-03-05' OR start_time::TEXT LIKE '1975-12-2%'"
    assert query(study, f"FROM hourly_floods WHERE {bad}").empty


def test_index_floods_from_rain_are_within_the_papers_errors(study):
    bias = query(study, "FROM index_flood_skill").set_index("method").bias_factor
    for method in ("observed_rain", "stochastic_rain", "geomorphoclimatic"):
        assert bias[method] == pytest.approx(1, abs=0.2)
    assert 1 / 4 < bias["expected_storm"] < 4


def test_quantiles_to_50_years_are_within_15_percent_of_the_gauge(study):
    rows = query(study, "FROM multi_event_quantiles WHERE exceedance_pct >= 2")
    assert len(rows) == 7
    assert rows.relative_error_pct.abs().max() <= 15


def test_the_100_year_flood_misses_that_and_says_so(study):
    [row] = query(study, "FROM multi_event_quantiles WHERE exceedance_pct = 1").itertuples()
    assert abs(row.relative_error_pct) < 34  # the paper's own largest error
    assert abs(row.relative_error_pct) <= 15 or "over 15%" in row.note


@pytest.mark.parametrize("fitted_half", [0, 1])
def test_a_mixture_from_half_of_the_years_holds_for_the_rest(study, fitted_half):
    sql = "SELECT discharge_m3s FROM annual_maxima WHERE series = 'peak' AND is_used ORDER BY year"
    halves = np.array_split(query(study, sql).discharge_m3s.to_numpy(), 2)
    seen, unseen = (
        fitting.fit(halves[i], "lognormal", "likelihood") for i in (fitted_half, 1 - fitted_half)
    )
    basin = Basin("severn", 8.7, *[None] * 6, {})
    models, generators, shapes = (
        query(study, f"FROM {view}")
        for view in ("event_models", "storm_generators", "storm_shapes")
    )
    peaks, _ = catchment_of(basin, models).peaks_and_volumes(
        multi_event._storms(generators, shapes)
    )
    peaks *= 8.7 / 3.6
    best = mixtures.PARTS[np.argmin(mixtures.ranks(mixtures.distances(peaks, seen, 16)))]
    chances = np.array([0.5, 0.2, 0.1, 0.05, 0.02, 0.01])
    errors = (
        mixtures.quantiles(peaks, mixtures.shares_of(best), chances) / unseen.quantile(1 / chances)
        - 1
    )
    print(best, (100 * errors).round())
    assert np.abs(errors[:-1]).max() < 0.34  # the paper's own largest error
