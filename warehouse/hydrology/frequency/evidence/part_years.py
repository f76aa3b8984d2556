"""Plain curves by likelihood, from years that were seen in part or are known only within limits."""

from collections.abc import Callable

import numpy as np
from scipy import optimize

from warehouse.hydrology.base import Floats
from warehouse.hydrology.frequency import fitting
from warehouse.hydrology.frequency.distributions import DISTRIBUTIONS, Curve
from warehouse.hydrology.frequency.evidence.posterior import Sample


def fit(
    distribution: str,
    known: Sample,
    parameters: Callable[[Floats], tuple[float, ...]],
    count: int,
    least: float = 0,
    penalty: Callable[[Floats], float] = lambda _: 0,
) -> Curve:
    """The search starts from `count` zeros. A value below `least` counts only as below it."""
    law, is_wet = DISTRIBUTIONS[distribution], known.upper > 0
    lower, upper, share = known.lower[is_wet], known.upper[is_wet], known.share[is_wet]
    lower, upper = np.where(upper < least, 0, lower), np.maximum(upper, least)

    def loss(point: Floats) -> float:
        curve = np.array(parameters(point))
        with np.errstate(all="ignore"):
            below = np.where(lower > 0, law.cdf(lower, curve), 0)
            above = np.where(np.isinf(upper), 1, law.cdf(upper, curve))
            # The highest value in a share f of the season follows F(x)^f.
            exact = law.log_density(upper, curve) + (share - 1) * np.log(above)
            logs = np.where(lower == upper, exact, np.log(above**share - below**share))
        return penalty(point) - np.maximum(np.nan_to_num(logs[share > 0], nan=-1e6), -1e6).sum()

    options = {"initial_simplex": np.eye(count + 1, count) / 2, "xatol": 1e-6}
    best = optimize.minimize(loss, np.zeros(count), method="Nelder-Mead", options=options)
    dry_share = float(np.mean(known.sizes == 0))
    return fitting.plausible(Curve(distribution, parameters(best.x), dry_share), known.sizes)


def lognormal(known: Sample) -> Curve:
    """A dry year would lift the rare floods, so one below half the median counts only as that."""
    floods = known.sizes[known.sizes > 0]
    least = float(np.median(floods)) / 2
    logs = np.log(floods.clip(least))

    def curve(point: Floats) -> tuple[float, ...]:
        return float(logs.mean() + logs.std() * point[0]), float(logs.std() * np.exp(point[1]))

    return fit("lognormal", known, curve, 2, least)
