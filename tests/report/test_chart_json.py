import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from warehouse.report.chart_json import dumps

SIZES = st.floats(1e-12, 1e12)


@given(st.lists(SIZES | SIZES.map(lambda x: -x) | st.sampled_from([0, math.nan, math.inf])))
def test_an_array_is_written_to_four_digits_with_its_gaps(numbers):
    found = json.loads(dumps({"a": np.array(numbers, float), "b": ['"', np.array([12345.6])]}))
    assert found["b"] == ['"', [12350]]
    for number, written in zip(numbers, found["a"], strict=True):
        if math.isfinite(number):
            assert written == pytest.approx(number, rel=5.001e-4, abs=0)
            assert written == float(f"{written:.4g}")
        else:
            assert written is None
