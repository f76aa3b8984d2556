"""Choosing floods from an hourly record."""

from typing import NamedTuple

import numpy as np
import scipy

from warehouse.hydrology.base import DAYS_PER_YEAR, Bools, Floats, Ints, NotApplicable
from warehouse.hydrology.storms import scs

FLOODS_PER_YEAR, FEWEST_FLOODS, MOST_FLOODS = 3, 10, 100
SEPARATION_HOURS = 120
# A storm is a day of rain and the day before it, so a flood is followed from no earlier than this.
LONGEST_RISE_HOURS, FALL_HOURS = 48, 24
LEAST_RAIN_MM = 10
# Flow changes little in so many hours, so a gap of that length is bridged.
LONGEST_BRIDGE_HOURS = 3
# A flood must be among so many times as many of the largest peaks as are wanted.
_CANDIDATES = 4


class Flood(NamedTuple):
    """Positions in the hourly series; `stop` is exclusive."""

    start: int
    peak: int
    stop: int
    wetness: float


def select(rain_mm: Floats, flow: Floats, is_thawing: Bools) -> list[Flood]:
    """The largest floods that rain caused, largest first. Doubtful hours are NaN.

    A flood starts at the lowest flow before its peak. Its wetness is the share of the record's
    flows that lie below that one, which is known before the rain.
    """
    known = np.isfinite(rain_mm + flow)
    peaks, flows = highest_peaks(flow), np.sort(flow[known])
    peaks, count, found = peaks[known[peaks]], wanted(int(known.sum())), list[Flood]()
    # The lesser half of all peaks are no floods, however short the record.
    for peak in peaks[: min(len(peaks) // 2, _CANDIDATES * count)].tolist():
        first, stop = peak - LONGEST_RISE_HOURS, peak + FALL_HOURS
        if first < 0 or stop > len(flow) or is_thawing[peak] or not known[first:stop].all():
            continue
        start = _start(rain_mm, flow, first, peak)
        has_rain = rain_mm[start : peak + 1].sum() >= LEAST_RAIN_MM
        # More water than fell is snowmelt, or rain that the gauge missed.
        is_explained = (flow[start:stop] - flow[start]).sum() <= rain_mm[start:stop].sum()
        if has_rain and is_explained and flow[peak] > 2 * flow[start]:
            below = sum(flows.searchsorted(flow[start], side) for side in ("left", "right")) / 2
            found.append(Flood(start, peak, stop, float(below / len(flows))))
    if len(found) < FEWEST_FLOODS:
        raise NotApplicable(
            f"the hourly record has {len(found)} clean floods from rain, and needs {FEWEST_FLOODS}"
        )
    return found[:count]


def bridged(flow: Floats) -> Floats:
    """With straight lines across short gaps, as in a gauge that is read every few hours."""
    hours, known = np.arange(len(flow)), np.flatnonzero(np.isfinite(flow))
    if not len(known):
        return flow
    gaps = np.diff(known, prepend=-np.inf, append=np.inf)[known.searchsorted(hours)] - 1
    return np.where(gaps <= LONGEST_BRIDGE_HOURS, np.interp(hours, known, flow[known]), flow)


def highest_peaks(values: Floats) -> Ints:
    """Hours of peaks that lie well apart, highest first."""
    peaks = scipy.signal.find_peaks(np.nan_to_num(values), distance=SEPARATION_HOURS)[0]
    return peaks[np.argsort(-values[peaks], kind="stable")]


def wanted(hours: int) -> int:
    """How many floods or storms to take from a record."""
    return int(np.clip(FLOODS_PER_YEAR * hours / (24 * DAYS_PER_YEAR), FEWEST_FLOODS, MOST_FLOODS))


def baseflows(flow: Floats) -> Floats:
    """The middle flow of each condition's third of the record."""
    return np.nanquantile(flow, scs.USUAL_WETNESS)


def _start(rain_mm: Floats, flow: Floats, first: int, peak: int) -> int:
    """The last hour of lowest flow, or the start of the rain that was falling by then."""
    start = peak - 1 - int(flow[first:peak][::-1].argmin())
    while start > first and rain_mm[start - 1] > 0:
        start -= 1
    return start
