"""What a day's flow may come of."""

from warehouse.hydrology.base import Bools, Floats
from warehouse.hydrology.frequency.maxima import running_totals
from warehouse.hydrology.warning.events import LEAST_RAIN_MM, WINDOW_DAYS


def is_thawing(rain_mm: Floats, snowmelt_mm: Floats, largest_melt_share: float) -> Bools:
    """By the rule for daily floods. It is false where the rain or the melt is not known."""
    rain, melt = (running_totals(depths, WINDOW_DAYS) for depths in (rain_mm, snowmelt_mm))
    return melt > largest_melt_share * (rain + melt)


def has_rained(rain_mm: Floats) -> tuple[Bools, Bools]:
    """Whether enough fell to make a flood, and whether that is known."""
    rain = running_totals(rain_mm, WINDOW_DAYS)
    return rain >= LEAST_RAIN_MM, rain >= 0
