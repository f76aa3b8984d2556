"""How much water a gauge's floods carry in one, three and seven days."""

from collections.abc import Sequence

import numpy as np

from warehouse.hydrology.base import Days, Floats
from warehouse.hydrology.frequency.evidence import curves, flow_years, posterior
from warehouse.hydrology.frequency.maxima import running_totals

DURATIONS_DAYS = (1, 3, 7)
SECONDS_A_DAY = 86_400


def quantiles_m3(
    dates: Days, flow_m3s: Floats, start_month: int, periods: Sequence[float], fewest_years: int
) -> Floats:
    """As (duration, lower limit or volume or upper limit, period), by the design floods' fit."""
    found = []
    for days in DURATIONS_DAYS:
        totals = running_totals(flow_m3s, days) * SECONDS_A_DAY
        known = flow_years.sample(dates, totals, start_month)
        curves.require_enough(known, fewest_years)
        found.append(posterior.fit(known).limits(periods))
    # Curves that are fitted apart can cross, but more days never carry less water.
    return np.maximum.accumulate(found)
