"""What stands in for SciPy's slower functions must agree with them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

from warehouse.hydrology.index_flood.simulation.rain_model import Tail
from warehouse.hydrology.runoff import linear_store
from warehouse.hydrology.warning import critical, statistics


@given(st.integers(0, 10_000), st.integers(5, 200), st.floats(-3, 3))
def test_line_correlation_and_skewness(seed, count, slope):
    x, noise = np.random.default_rng(seed).gamma(2, 30, (2, count))
    y = slope * x + noise
    line = stats.linregress(x, y)
    expected = line.intercept, line.slope, line.rvalue**2
    assert critical.fit_line(np.arange(count), x, y) == pytest.approx(expected)
    assert statistics.independence(x, y).p_value == pytest.approx(line.pvalue)
    assert statistics.summary(x).skewness == pytest.approx(stats.skew(x, bias=False))


@pytest.mark.parametrize("shape", [0.0, 0.3])
def test_pareto_depths(shape):
    chances, tail = np.array([0, 0.3, 0.9999]), Tail(shape, 20, 8)
    assert tail.depths_mm(chances) == pytest.approx(stats.genpareto.ppf(chances, *tail))


def test_linear_store():
    rain_mm = np.random.default_rng(0).exponential(3, 50)
    expected = signal.lfilter([1], [1, -np.exp(-1 / 7)], rain_mm)
    assert linear_store.stored(rain_mm, 7) == pytest.approx(expected)
