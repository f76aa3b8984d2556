"""One variable at one station and resolution, as the checks see it."""

from dataclasses import dataclass, field

import numpy as np

from quality.findings import ERROR, WARNING, Check, Finding
from warehouse.hydrology.base import Bools, Days, Floats, Ints
from warehouse.readers.contents import Resolution

DAY, HOUR = np.timedelta64(1, "D"), np.timedelta64(1, "h")
STEPS: dict[str, np.timedelta64] = {Resolution.DAY: DAY, Resolution.HOUR: HOUR}

ACCEPTED = Check("accepted", None)
_GRAVITY = {None: 0, WARNING: 1, ERROR: 2}


@dataclass
class Series:
    """In order of time, one value a time. `rows` are the values' positions in the readings."""

    station_id: str
    variable: str
    resolution: str
    time: Days
    value: Floats
    rows: Ints
    is_accepted: Bools
    findings: list[Finding] = field(default_factory=list)

    def mark(self, check: Check, mask: Bools) -> None:
        if not check.is_final and (overruled := mask & self.is_accepted).any():
            self.findings.append(Finding(ACCEPTED, overruled))
            mask = mask & ~overruled
        if mask.any():
            self.findings.append(Finding(check, mask))

    def is_used(self) -> Bools:
        used = np.ones(len(self.time), dtype=bool)
        for check, mask in self.findings:
            if check.severity == ERROR:
                used &= ~mask
        return used

    def used_values(self) -> Floats:
        """NaN in place of an error, so that it cannot cast doubt on the values beside it."""
        return np.where(self.is_used(), self.value, np.nan)

    def gravest_first(self) -> list[Finding]:
        """Among equals the first found leads, as it is the nearest to the cause."""
        return sorted(self.findings, key=lambda found: -_GRAVITY[found.check.severity])
