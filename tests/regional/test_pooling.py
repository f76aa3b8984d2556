import numpy as np
import pytest
from scipy import stats

from warehouse.hydrology.base import NotApplicable
from warehouse.hydrology.regional import candidates, growth, homogeneity, kappa, pooling, sites

NAN = np.nan


def generated(rng, gauges=15, years=40, spread=0.0, correlation=0.0):
    """GEV maxima as (year, gauge), and each gauge's true 100-year growth factor."""
    scale = 0.35 * np.exp(spread * rng.normal(size=gauges))
    truth = stats.genextreme(-0.1 + spread / 3 * rng.normal(size=gauges), 1, scale)
    shared, own = rng.normal(size=(years, 1)), rng.normal(size=(years, gauges))
    scores = np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own
    return truth.ppf(stats.norm.cdf(scores)), truth.ppf(0.99) / truth.mean()


def examined(maxima, rng, simulations=200):
    ratios, years = sites.ratios_of(maxima.T), np.full(maxima.shape[1], len(maxima))
    return homogeneity.examine(ratios, years, sites.dependence(maxima), rng, simulations)


def coverage(regions, **kind):
    rng, inside = np.random.default_rng(0), []
    for _ in range(regions):
        maxima, truth = generated(rng, **kind)
        region = examined(maxima, rng)
        best = candidates.fit_all(region)[0].distribution
        _, lower, upper = growth.curve(best, region, 0, [100], rng)
        inside.append((lower < truth) & (truth < upper))
    return np.mean(inside)


def test_zeros_count_in_the_mean_but_not_in_the_ratios():
    site = sites.describe(np.array([0.0, 1, 2, 3, 4, 5]), 5)
    assert site == pytest.approx((5, 1, 2.5, 1 / 3, 0, 0))


@pytest.mark.parametrize("maxima", [[7] * 30, [1, 2, 3], [0] * 30, [1] * 29 + [9]])
def test_constant_and_short_series_are_declined(maxima):
    with pytest.raises(NotApplicable):
        sites.describe(np.array(maxima, dtype=float), 10)


def test_critical_discordancy_is_hosking_and_wallis_table():
    found = [sites.critical_discordancy(n) for n in (5, 6, 10, 14, 15, 100)]
    assert found == pytest.approx([1.333, 1.648, 2.491, 2.971, 3, 3], abs=1e-3)


def test_copies_of_one_record_have_no_discordancy():
    assert np.isnan(sites.discordancy(np.tile([0.2, 0.1, 0.15], (6, 1)))).all()


@pytest.mark.parametrize("k, h", [(-0.2, -0.5), (0.1, 0.4), (0.6, 1.5)])
def test_kappa_is_recovered_from_scipys_lmoments(k, h):
    truth = stats.kappa4(h, k, loc=3)
    l1, l2, t3, t4 = stats.lmoment(truth.ppf((np.arange(400_000) + 0.5) / 400_000))
    p = np.array([0.1, 0.5, 0.99])
    assert kappa.fit(l2 / l1, t3, t4).quantile(p) == pytest.approx(truth.ppf(p) / l1, rel=1e-3)


@pytest.mark.parametrize("l_kurtosis", [0.4, -0.19])
def test_the_logistic_stands_in_where_no_kappa_fits(l_kurtosis):
    assert kappa.fit(0.2, 0.2, l_kurtosis)[2:] == (-0.2, -1)


def test_heterogeneity_is_told_from_chance():
    rng = np.random.default_rng(0)
    assert examined(generated(rng)[0], rng).h1 < 2 < examined(generated(rng, spread=0.4)[0], rng).h1


def test_dependence_is_the_squared_correlation_of_years_in_common():
    maxima, _ = generated(np.random.default_rng(0), gauges=2, years=4000, correlation=0.6)
    assert sites.dependence(maxima) == pytest.approx(0.36, abs=0.03)
    maxima[:2000, 0] = maxima[2000:, 1] = NAN
    assert sites.dependence(maxima) == 0


def test_years_without_flow_shift_the_curve():
    """An exponential of mean 1 in half of the years: x = ln(T / 2), over a mean of 1/2."""
    found = growth.factors("gpa", np.array([1 / 2, 1 / 3]), 0.5, [2, 100])
    assert found == pytest.approx([0, 2 * np.log(50)], abs=1e-6)


@pytest.mark.parametrize("kind", [{}, {"spread": 0.2, "correlation": 0.5}])
def test_limits_hold_a_basins_own_factor_about_nine_times_in_ten(kind):
    assert 0.82 < coverage(60, **kind) < 0.99


def test_size_place_and_descriptors_count_equally():
    places = np.array([[0.0, 0, 0], [300, 400, 0]])
    descriptors = np.array([[0, 5, 1, NAN], [0.3, 900, 1, NAN]])
    likeness = pooling.Likeness.of(np.array([10.0, 1000]), places, descriptors)
    # Two basins lie two standard deviations apart in each aspect.
    assert likeness.distances(0, np.arange(2)) == pytest.approx([0, 3 * 2**2])


def test_a_gap_does_not_make_a_gauge_near():
    likeness = pooling.Likeness.of(np.array([10, 11, NAN, 900]), *np.full((2, 4, 1), NAN))
    assert likeness.distances(0, np.arange(4)).argsort().tolist() == [0, 1, 2, 3]
    assert not likeness.distances(2, np.arange(4)).any()


@pytest.mark.parametrize("years, gauges", [(50, 10), (49, 11), (200, 5), (10, 20)])
def test_a_pool_has_five_hundred_years_and_five_gauges_if_it_can(years, gauges):
    assert pooling.nearest(np.arange(20.0), np.full(20, years)).tolist() == list(range(gauges))


def test_peaks_are_pooled_unless_daily_means_offer_far_more():
    found = [pooling.series_to_pool(*gauges) for gauges in [(5, 10), (5, 11), (4, 5), (4, 4)]]
    assert found == ["peak", "daily", "daily", None]


def test_an_acceptable_fit_whose_bound_a_flood_has_passed_gives_way():
    """These are the ratios of a GEV with k = 0.28, which here ends at 2.2 times the mean."""
    region = homogeneity.Region(0.25, 0.002, 0.108, 0, 0, 0, "kappa", 0, 0.02, 0.01, 0.01, 0)
    assert candidates.fit_all(region, largest=2)[0].distribution == "gev"
    assert candidates.fit_all(region, largest=3)[0].distribution in ("lognormal3", "pearson3")


@pytest.mark.parametrize("gaps", [0, 0.3, 1])
def test_the_tree_finds_the_groups_that_measuring_every_gauge_does(gaps):
    rng = np.random.default_rng(0)
    known = np.where(rng.random((150, 5)) < gaps, NAN, rng.integers(1, 5, (150, 5)))
    likeness = pooling.Likeness.of(known[:, 0], known[:, 1:3], known[:, 3:])
    basins, gauges, years = np.arange(150), np.arange(30, 150), rng.integers(10, 90, 120)
    found = dict(likeness.groups(basins, gauges, years))
    for basin in basins:
        assert list(found[basin]) == list(pooling.nearest(likeness.distances(basin, gauges), years))


def test_ranks_are_scipys():
    values = np.array([[3, 1, 3, NAN, 2, 3], [NAN, 5, 4, 4, NAN, 0]]).T
    np.testing.assert_equal(sites.ranks(values), stats.rankdata(values, axis=0, nan_policy="omit"))


@pytest.mark.parametrize(("k", "h"), [(-0.3, -1), (0, 0), (0.4, 1), (-0.8, 0.2), (1.5, 3)])
def test_simulated_floods_are_the_quantiles_of_their_chances(k, h):
    parent = kappa.Kappa(1, 0.3, k, h)
    [found] = parent.sample(np.random.default_rng(0), [(500, 40)])
    exact = parent.quantile(np.random.default_rng(0).random((500, 40)))
    assert found == pytest.approx(exact, rel=2e-5, abs=1e-5)
