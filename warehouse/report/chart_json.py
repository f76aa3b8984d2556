"""JSON for the charts, in which a long series may be an array."""

import json
from typing import Any
from uuid import uuid4

import numpy as np

from warehouse.hydrology.base import Floats


def dumps(value: Any, **options: Any) -> str:
    mark, arrays = uuid4().hex, []

    def marked(array: object) -> str:
        if not isinstance(array, np.ndarray):
            raise TypeError(f"{type(array).__name__} cannot be written as JSON")
        arrays.append(array)
        return mark

    text = json.dumps(value, separators=(",", ":"), allow_nan=False, default=marked, **options)
    first, *others = text.split(f'"{mark}"')
    return first + "".join(_series(a) + after for a, after in zip(arrays, others, strict=True))


def _series(numbers: Floats) -> str:
    """To four digits. Printing a number is the slow part, so each is printed only once."""
    with np.errstate(all="ignore"):
        digits = 3 - np.floor(np.log10(np.abs(numbers)))
        up, down = (10.0 ** np.clip(sign * digits, 0, 22) for sign in (1, -1))
        rounded = np.round(numbers * up / down) * down / up
    distinct, places = np.unique(rounded, return_inverse=True)
    texts = np.array(list(map(repr, distinct.tolist())), object)
    texts[~np.isfinite(distinct)] = "null"
    return f"[{','.join(texts[places].tolist())}]"
