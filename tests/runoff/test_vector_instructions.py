"""The kernel's speed rests on vector instructions, which one careless line can cost it."""

import re

import pytest
from numba import float64, int64, njit

from warehouse.hydrology.runoff import kernel

# x86's `vdivpd`, or ARM's `fdiv v0.2d`, `fdiv.2d` and `fdiv z0.d`.
PACKED_DIVISION = r"\bv?divpd\b|\bfdiv(?:\.2d|\s+[vz]\d+\.2?d)\b"
# These take one lane at a time, even in a loop that is otherwise vectorised.
LIBRARY_CALL = r"\b_?(?:pow|exp|log)2?f?\b"


def assembly(function, *signature):
    fresh = njit(signature, error_model="numpy")(function)
    return fresh.inspect_asm(signature)


@pytest.mark.parametrize("part", ["_snow", "_soil", "_runoff"])
def test_each_part_divides_in_vectors(part):
    others = {"_snow": (float64[::1], float64, float64), "_soil": (float64,), "_runoff": ()}[part]
    found = assembly(getattr(kernel, part), float64[::1], int64, *others)
    assert re.search(PACKED_DIVISION, found)
    assert not re.search(LIBRARY_CALL, found)
