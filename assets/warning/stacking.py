"""One frame from many small parts, which pandas would take a millisecond each to frame."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd


def stacked(parts: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """Each part has the same columns. A single value stands for all of its part's rows."""
    spread = [dict(zip(part, np.broadcast_arrays(*part.values()), strict=True)) for part in parts]
    return pd.DataFrame(
        {name: np.concatenate([part[name] for part in spread]) for name in parts[0]}
    )
