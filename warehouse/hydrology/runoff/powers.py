"""Powers for the kernel, since the library's `pow` does not vectorise.

They are right to 1e-10. Numba's cache watches only `kernel.py`, so touch that file after editing
this one.
"""

import math
from typing import Any

import numpy as np
from numba.extending import register_jitable

# For a part of the kernel. It is compiled with its caller's arithmetic, and counts no references.
_PART = {"forceinline": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
inlined = register_jitable(**_PART)

_LN2 = math.log(2)
# Series in falling order: of log2((1 + s) / (1 - s)) / s in s², and of 2 ** r in r.
_LOG = tuple(2 / _LN2 / n for n in range(15, 0, -2))
_EXP = tuple(_LN2**n / math.factorial(n) for n in range(9, -1, -1))
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD


@inlined
def _series(terms: tuple[Any, ...], x: Any) -> Any:
    """Odd and even powers apart, so that the processor can work on both at once."""
    odd, even = terms[0], terms[1]
    for n in range(2, len(terms), 2):
        odd, even = odd * (x * x) + terms[n], even * (x * x) + terms[n + 1]
    return odd * x + even


@inlined
def log2(value: float) -> float:
    bits = np.float64(value if value > 1e-300 else 1e-300).view(np.int64)
    octave = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (octave << 52)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    return np.int32(octave) + s * _series(_LOG, s * s)


@inlined
def exp2(value: float) -> float:
    value = value if value > -1000.0 else -1000.0
    whole = np.floor(value + 0.5)
    power = np.int64((np.int64(np.int32(whole)) + 1023) << 52).view(np.float64)
    return power * _series(_EXP, value - whole)
