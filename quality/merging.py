"""From all that the files say of a series to one value for each time."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from quality.findings import ERROR, WARNING, Check, Finding
from warehouse.hydrology.base import Bools, Days, Floats, Ints
from warehouse.readers.contents import Flag, Resolution

CONFLICT = Check("conflict", ERROR, "given twice in one file, with different values")
SAME_DATE = Check("same_date", WARNING, "two floods share a date, and only the larger is kept")
FILES_DISAGREE = Check(
    "files_disagree", WARNING, "another file gives a different value, which is not used"
)
FILE_FLAGS = [
    Check(Flag.REJECTED, ERROR, "rejected by the agency", is_final=True),
    Check(Flag.ACCUMULATED, ERROR, "part of a total over several days", is_final=True),
    Check(Flag.SUSPECT, WARNING, "doubted by the agency"),
    *(
        Check(flag, None, is_final=True)
        for flag in (Flag.BOUNDED, Flag.REGULATED, Flag.ESTIMATED, Flag.PROVISIONAL, Flag.TRACE)
    ),
]
# Files in different units give the same value only to rounding.
_SAME_WITHIN = 1e-9


@dataclass(frozen=True)
class Readings:
    """The columns that the checks need, with text as codes. File codes rise with the path."""

    time: Days
    value: Floats
    files: pd.Categorical
    flags: pd.Categorical
    others: tuple[Floats | Ints, ...]

    @classmethod
    def of(cls, frame: pd.DataFrame) -> Self:
        time, value = frame.time.to_numpy("datetime64[us]"), frame.value.to_numpy(float)
        texts = (frame[name].array.codes for name in ("agency_flag", "date_precision"))
        others = (*texts, frame.lower_m3s.to_numpy(float), frame.upper_m3s.to_numpy(float))
        return cls(time, value, frame.source_file.array, frame.flag.array, others)

    def have(self, flag: str, rows: Ints) -> Bools:
        if flag not in self.flags.categories:
            return np.zeros(len(rows), dtype=bool)
        return self.flags.codes[rows] == self.flags.categories.get_loc(flag)


def one_value_a_time(readings: Readings, rows: Ints, resolution: str) -> tuple[Ints, list[Finding]]:
    """The rows that win: approved over provisional, then the last path, then the larger value."""
    if (np.diff(readings.time[rows]) > np.timedelta64(0, "s")).all():
        return rows, []
    approved = ~readings.have(Flag.PROVISIONAL, rows)
    flags, files = readings.flags.codes, readings.files.codes
    keys = (flags[rows], readings.value[rows], files[rows], approved, readings.time[rows])
    # The other columns break ties, so that the order of the rows decides nothing.
    rows = rows[np.lexsort((*(column[rows] for column in readings.others), *keys))]

    time = readings.time[rows]
    is_last = np.append(time[1:] != time[:-1], True)
    group = np.cumsum(is_last) - is_last
    winners = rows[is_last]
    differs = ~np.isclose(readings.value[rows], readings.value[winners][group], _SAME_WITHIN, 0)
    same_file = files[rows] == files[winners][group]
    several_a_year = resolution in (Resolution.PARTIAL, Resolution.HISTORICAL)
    return winners, [
        Finding(SAME_DATE if several_a_year else CONFLICT, _any(group, differs & same_file)),
        Finding(FILES_DISAGREE, _any(group, differs & ~same_file)),
    ]


def _any(group: Ints, mask: Bools) -> Bools:
    return np.bincount(group, mask) > 0
