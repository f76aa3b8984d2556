"""The kernel's speed rests on vector instructions, which one careless line can cost it."""

import re

import pytest
from numba import float32, float64, int64, njit

from warehouse.hydrology.runoff import kernel

# By precision: x86's `vdivpd`, or ARM's `fdiv v0.2d`, `fdiv.2d` and `fdiv z0.d`.
PACKED_DIVISION = {
    float64: r"\bv?divpd\b|\bfdiv(?:\.2d|\s+[vz]\d+\.2?d)\b",
    float32: r"\bv?divps\b|\bfdiv(?:\.4s|\s+[vz]\d+\.4?s)\b",
}
# These take one lane at a time, even in a loop that is otherwise vectorised.
LIBRARY_CALL = r"\b_?(?:pow|exp|log)2?f?\b"


def assembly(function, *signature):
    fresh = njit(signature, error_model="numpy")(function)
    return fresh.inspect_asm(signature)


@pytest.mark.parametrize("real", PACKED_DIVISION)
@pytest.mark.parametrize("part", ["_snow", "_soil", "_runoff"])
def test_each_part_divides_in_vectors_of_its_own_precision(part, real):
    others = {"_snow": (real[::1], real, real), "_soil": (real,), "_runoff": ()}[part]
    found = assembly(getattr(kernel, part), real[::1], int64, *others)
    assert re.search(PACKED_DIVISION[real], found)
    assert not re.search(LIBRARY_CALL, found)
    assert "cvtps2pd" not in found  # a plain constant would widen single precision
