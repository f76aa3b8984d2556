"""A hydrograph for each design flood, in the shape of the gauge's own large floods.

A shape is the flow of each hour as a share of the peak.
"""

from itertools import islice

import numpy as np
from scipy import optimize, special

from warehouse.hydrology.base import DAYS_PER_YEAR, Bools, Floats, NotApplicable
from warehouse.hydrology.frequency.peaks import independent_peaks
from warehouse.hydrology.frequency.volumes import DURATIONS_DAYS

FEWEST_FLOODS, MOST_FLOODS = 3, 20
# Days before and after the peak: the least that a hydrograph covers, and the most.
_LEAST_DAYS, _MOST_DAYS = (3, 8), (60, 120)
# A limb ends when this share of its height above the lasting flow is left.
_ENDED = 0.1
# A shape may be raised to a power within these limits, to make it fuller or sharper.
_POWERS = (0.5, 2)
_TOLERANCE = 0.15


def of_hours(flow: Floats) -> Floats:
    """From whole days of hourly flow."""
    by_day = flow.reshape(-1, 24)
    days = _largest(np.fmax.reduce(by_day, axis=1))
    peaks = [24 * day + int(np.nanargmax(by_day[day])) for day in days]
    rise, fall = _limbs(flow, peaks, 24)
    return np.concatenate((rise[:0:-1], fall))


def of_days(flow: Floats, peak_ratio: float) -> Floats:
    """Days tell nothing of the crest. It is as narrow as the peak and the highest day require."""
    limbs = _limbs(flow, _largest(flow), 1)

    def shape(narrowness: float) -> Floats:
        rise, fall = (_in_hours(limb, peak_ratio, narrowness) / peak_ratio for limb in limbs)
        return np.concatenate((rise[:0:-1], fall))

    best = optimize.minimize_scalar(
        lambda narrowness: abs(largest_hours(shape(narrowness), 1) * peak_ratio - 24),
        bounds=(-5, 100),
    )
    return shape(best.x)


def scaled(shape: Floats, peaks: Floats, wanted_hours: Floats | None) -> Floats:
    """A row for each of these rising peaks.

    `wanted_hours` has a row a peak too: each duration's volume, in hours of the peak flow.
    """
    powers = np.ones(1) if wanted_hours is None else [_power(shape, row) for row in wanted_hours]
    return np.maximum.accumulate(peaks[:, np.newaxis] * shape ** np.reshape(powers, (-1, 1)))


def largest_hours(flow: Floats, days: int) -> float:
    """The largest sum of hourly flows in so many calendar days, wherever midnight may fall.

    A gauge's daily means cut its floods at midnight, so this is what they can be compared with.
    """
    so_far = np.pad(flow, 24 * days).cumsum()
    sums = so_far[24 * days :] - so_far[: -24 * days]
    return float(np.pad(sums, (0, -len(sums) % 24)).reshape(-1, 24).max(axis=0).mean())


def agrees(volume: Floats, lower: Floats, gauge: Floats, upper: Floats) -> Bools:
    return (np.abs(volume - gauge) <= _TOLERANCE * gauge) | ((lower <= volume) & (volume <= upper))


def _largest(daily: Floats) -> list[int]:
    years = np.isfinite(daily).sum() / DAYS_PER_YEAR
    count = int(np.clip(round(years), FEWEST_FLOODS, MOST_FLOODS))
    days = [day for day in islice(independent_peaks(daily), count) if daily[day] > 0]
    if years < 1 or len(days) < FEWEST_FLOODS:
        raise NotApplicable(f"a flood's shape needs a year of flow, and {FEWEST_FLOODS} floods")
    return days


def _limbs(flow: Floats, peaks: list[int], per_day: int) -> list[Floats]:
    """The mean flood from its peak backwards, and forwards."""
    margin, found = per_day * max(_MOST_DAYS), []
    padded = np.pad(flow, margin, constant_values=np.nan)
    for way, least, most in zip((-1, 1), _LEAST_DAYS, _MOST_DAYS, strict=True):
        steps = np.arange(per_day * most + 1)
        shares = padded[np.add.outer(peaks, margin + way * steps)] / flow[peaks][:, np.newaxis]
        counts = np.isfinite(shares).sum(axis=0)
        mean = np.nansum(shares.clip(0, 1), axis=0)[counts > 0] / counts[counts > 0]
        limb = _falling(np.interp(steps, steps[counts > 0], mean))
        # The lasting flow is read once the flood has had time to halve eight times. Later on it
        # falls only with the seasons.
        half = int(np.argmax(limb <= (1 + limb[-1]) / 2))
        lasting = limb[min(max(8 * half, per_day * least), len(limb) - 1)]
        ended = int(np.argmax(limb <= lasting + _ENDED * (1 - lasting)))
        found.append(limb[: per_day * max(-(-ended // per_day), least) + 1])
    return found


def _falling(limb: Floats) -> Floats:
    """Where another flood makes it rise again, its water is spread out into a steady fall."""
    steps = np.arange(len(limb))
    # The tilt keeps a flow that is truly steady from counting as a rise.
    levelled = optimize.isotonic_regression(limb - 1e-13 * steps, increasing=False)
    starts, lengths = levelled.blocks[:-1], np.diff(levelled.blocks)
    # Each stair becomes a ramp that reaches equally far to both sides, which keeps the volume.
    edges, reach = starts[1:] - 0.5, np.minimum(lengths[:-1], lengths[1:]) / 2
    corners = np.column_stack((edges - reach, edges + reach)).ravel()
    return np.interp(steps, corners, levelled.x[starts].repeat(2)[1:-1]).clip(0)


def _in_hours(limb: Floats, peak: float, narrowness: float) -> Floats:
    days = np.arange(24 * (len(limb) - 1) + 1) / 24
    left = np.maximum(1 - days**1.5, 0)  # the power rounds the top
    crest = left * special.exprel(narrowness * left) / special.exprel(narrowness)
    logs = np.interp(np.maximum(days, 1), np.arange(len(limb)), np.log(limb.clip(1e-12)))
    return np.exp(logs) + (peak - limb[1]) * crest


def _power(shape: Floats, wanted_hours: Floats) -> float:
    def miss(power: float) -> float:
        found = np.array([largest_hours(shape**power, days) for days in DURATIONS_DAYS])
        return float(np.square(np.log(found / wanted_hours)).sum())

    if not (wanted_hours > 0).all():
        return 1
    return float(optimize.minimize_scalar(miss, bounds=_POWERS, options={"xatol": 1e-3}).x)
