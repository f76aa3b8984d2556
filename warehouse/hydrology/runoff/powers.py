"""Powers for the kernel, since the library's `pow` does not vectorise.

They are right to 1e-10 in double precision, and to 1e-5 in single. Numba's cache watches only
`kernel.py`, so touch that file after editing this one.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload, register_jitable

# For a part of the kernel. It is compiled with its caller's arithmetic, and counts no references.
_PART = {"forceinline": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
inlined = register_jitable(**_PART)

_LN2 = math.log(2)
# Series in falling order: of log2((1 + s) / (1 - s)) / s in s², and of 2 ** r in r.
_LOG = tuple(2 / _LN2 / n for n in range(15, 0, -2))
_EXP = tuple(_LN2**n / math.factorial(n) for n in range(9, -1, -1))
_LOG_SINGLE, _EXP_SINGLE = tuple(map(np.float32, _LOG[-4:])), tuple(map(np.float32, _EXP[-6:]))
_SQRT_HALF_BITS, _SQRT_HALF_BITS_SINGLE = 0x3FE6A09E667F3BCD, 0x3F3504F3


@inlined
def _series(terms: tuple[Any, ...], x: Any) -> Any:
    """Odd and even powers apart, so that the processor can work on both at once."""
    odd, even = terms[0], terms[1]
    for n in range(2, len(terms), 2):
        odd, even = odd * (x * x) + terms[n], even * (x * x) + terms[n + 1]
    return odd * x + even


def log2(value: float) -> float:
    bits = np.float64(value if value > 1e-300 else 1e-300).view(np.int64)
    octave = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (octave << 52)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    return np.int32(octave) + s * _series(_LOG, s * s)


def exp2(value: float) -> float:
    value = value if value > -1000.0 else -1000.0
    whole = np.floor(value + 0.5)
    power = np.int64((np.int64(np.int32(whole)) + 1023) << 52).view(np.float64)
    return power * _series(_EXP, value - whole)


def _log2_single(value: np.float32) -> np.float32:
    one, least = np.float32(1), np.float32(1e-37)
    bits = np.float32(value if value > least else least).view(np.int32)
    octave = np.int32(np.int32(bits - _SQRT_HALF_BITS_SINGLE) >> 23)
    mantissa = np.int32(bits - (octave << 23)).view(np.float32)
    s = (mantissa - one) / (mantissa + one)
    return np.float32(octave) + s * _series(_LOG_SINGLE, s * s)


def _exp2_single(value: np.float32) -> np.float32:
    least = np.float32(-60)  # far from the subnormal numbers, which some processors take slowly
    value = value if value > least else least
    whole = np.floor(value + np.float32(0.5))
    power = np.int32((np.int32(whole) + 127) << 23).view(np.float32)
    return power * _series(_EXP_SINGLE, value - whole)


def _by_precision(double: Callable[..., Any], single: Callable[..., Any]) -> None:
    """Let compiled code call `double`, and get `single` for an argument of that precision."""
    overload(double, _PART, strict=False)(
        lambda value: single if value == types.float32 else double
    )


_by_precision(log2, _log2_single)
_by_precision(exp2, _exp2_single)
