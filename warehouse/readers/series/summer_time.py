"""From time stamps to days or hours, without losing or doubling an hour."""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from warehouse.hydrology.base import Bools
from warehouse.readers.clock import HOUR, Times, distinct

# One zone for each common rule of summer time.
_RULES = (
    "Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York", "Australia/Sydney",
    "Pacific/Auckland",
)  # fmt: skip


def summer_time_rule(times: Times) -> str | None:
    """A zone whose clock changes the hours show: a gap each spring or a repeat each autumn."""
    minutes = times - times.astype("M8[h]")
    phases, counts = np.unique(minutes.view(np.int64), return_counts=True)
    hours, places = distinct(times[minutes.view(np.int64) == phases[counts.argmax()]])
    counts = np.bincount(places)
    if (counts == 1).all() and not (np.diff(hours) == 2 * HOUR).any():
        return None
    around = np.union1d(hours, np.intersect1d(hours + HOUR, hours - HOUR))
    seen = pd.Series(counts, hours).reindex(around, fill_value=0).to_numpy()
    if (seen == 1).all():
        return None
    for zone in _RULES:
        changes = pd.DatetimeIndex(around).tz_localize(zone, "NaT", "NaT").isna()
        skipped = _localised(around, zone, np.zeros(len(around), dtype=bool)).isna()
        # Some loggers overwrite the repeated hour, so one value there is no evidence against.
        if not seen[skipped].any() and (seen[changes] != 1).any():
            return zone
    return None


def standard_time(times: Times, zone: str) -> Times:
    """Local clock times without summer time; NaT for one that the clocks skipped."""
    newest_first = len(times) > 1 and times[0] > times[-1]
    is_summer = ~pd.Index(times).duplicated("last" if newest_first else "first")
    local = _localised(times, zone, is_summer)
    offsets = times - local.tz_convert(None).to_numpy()
    # Asking the zone is slow, so it is asked once for each day and offset.
    spells = pd.DataFrame({"day": times.astype("M8[D]"), "offset": offsets})
    spell = spells.groupby(["day", "offset"], dropna=False).ngroup().to_numpy()
    firsts = local[np.unique(spell, return_index=True)[1]].to_pydatetime()
    saving = [moment.dst() if moment is not pd.NaT else None for moment in firsts]
    return times - np.array(saving, dtype="m8[s]")[spell]


def _localised(times: Times, zone: str, is_summer: Bools) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(times).tz_localize(ZoneInfo(zone), is_summer, "NaT")
