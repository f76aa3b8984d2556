"""When in the year the maxima fall."""

import numpy as np

from warehouse.hydrology.base import Days, day_of_year


def burn_index(dates: Days) -> tuple[float, float]:
    """The mean of the dates as unit vectors (Burn 1990): its day of the year and its length.

    The day lies in [0.5, 365.5), with 1 for 1 January. The length is 1 if all dates are the
    same and near 0 if they are spread evenly.
    """
    year = dates.astype("datetime64[Y]")
    following = year + np.timedelta64(1, "Y")
    length = (following.astype("datetime64[D]") - year.astype("datetime64[D]")).astype(np.int64)
    mean = np.exp(2j * np.pi * (day_of_year(dates) - 0.5) / length).mean()
    return float(np.angle(mean) / (2 * np.pi) % 1 * 365 + 0.5), min(float(abs(mean)), 1.0)
