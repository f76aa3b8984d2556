"""Level-pool routing, for many floods at once."""

import numpy as np

from warehouse.hydrology.base import Floats


def route(inflow: Floats, step: float, storage: Floats, outflow: Floats) -> tuple[Floats, Floats]:
    """Outflow and storage, a row a flood, in any consistent units.

    The pool starts in balance with the first inflow, so it is full to its outlet. What would rise
    above the curve spills at once. Steps are implicit, since centred ones swing in a small pool.
    """
    beyond = inflow.max() + 1
    # S / Δt + O, which each step's balance gives, continued upwards with all further water leaving.
    indication = storage / step + outflow
    indication = np.append(indication, indication[-1] + beyond)
    outflow = np.append(outflow, outflow[-1] + beyond)
    outlet = int(np.searchsorted(outflow, outflow[0], side="right")) - 1
    held = np.interp(inflow[:, 0], outflow[outlet:], indication[outlet:]) - inflow[:, 0]
    stored, released = np.empty((2, *inflow.shape))
    for now in range(inflow.shape[1]):
        released[:, now] = np.interp(held + inflow[:, now], indication, outflow)
        held = stored[:, now] = held + inflow[:, now] - released[:, now]
    return released, stored * step
