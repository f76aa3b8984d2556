"""What a worker is given and does, wherever it runs: it sorts, computes and checks."""

from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from quality import invariants
from warehouse.store.declare import arrow_rows, frame_of

from .step import DONE, SKIPPED, WHOLE_STUDY, Status, Step, failure


class Input(NamedTuple):
    """Rows in any order. `owners` holds the position of each one's basin, unless all share them."""

    rows: pa.Table
    key: tuple[str, ...]
    owners: pa.Array | None = None

    def frames(self, basins: int) -> list[pd.DataFrame]:
        """One for each basin, in the order of the key."""
        if self.owners is None:
            return [self._sorted(self.rows, self.key)] * basins
        rows = self.rows.append_column("", self.owners)
        frame = self._sorted(rows, ("", *self.key[1:]))
        edges = frame.pop("").searchsorted(np.arange(basins + 1))
        empty = frame[:0]
        return [
            frame[start:stop].reset_index(drop=True) if stop > start else empty
            for start, stop in pairwise(edges)
        ]

    @staticmethod
    def _sorted(rows: pa.Table, key: tuple[str, ...]) -> pd.DataFrame:
        return rows.sort_by([(name, "ascending") for name in key]).to_pandas(date_as_object=False)


class Job(NamedTuple):
    """Some basins, each with the arguments that are no frames; or one for the whole study.

    A basin with a seam is given a window, and only its days from the seam on are wanted.
    """

    arguments: dict[str, dict[str, Any]]
    inputs: dict[str, Input]
    seams: Mapping[str, date]


class Made(NamedTuple):
    """The rows that may be stored. A basin whose window gave no seam has no status."""

    rows: pa.Table
    statuses: dict[str, Status]


def compute(step: Step, job: Job, basin_ids: list[str]) -> Made:
    frames = {name: given.frames(len(job.arguments)) for name, given in job.inputs.items()}
    optional = () if step.whole_study else step.optional
    found = [arrow_rows(step.table, pd.DataFrame())]
    statuses: dict[str, Status] = {}
    reasons: Mapping[str, str] = {}
    for position, (owner, plain) in enumerate(job.arguments.items()):
        given: dict[str, Any] = {name: each[position] for name, each in frames.items()}
        given |= {name: None for name in optional if given[name].empty}
        if isinstance(result := step.compute(owner, plain | given), Status):
            statuses |= dict.fromkeys(basin_ids if step.whole_study else [owner], result)
        else:
            rows, reasons = result
            found.append(_from_seam(rows, job.seams[owner]) if job.seams else rows)
    rows, checked = _checked(step, pa.concat_tables(found), basin_ids, reasons)
    statuses = checked | statuses
    return Made(rows, {b: s for b, s in statuses.items() if s.status == DONE or not job.seams})


def _from_seam(rows: pa.Table, seam: date) -> pa.Table:
    """Without a row on that day, the days before it may have changed too."""
    days, first = rows["date"].to_numpy(), np.datetime64(seam)
    return rows.filter((days >= first) & (days == first).any())


def _checked(
    step: Step, rows: pa.Table, basin_ids: list[str], reasons: Mapping[str, str]
) -> tuple[pa.Table, dict[str, Status]]:
    # A table of regions has no basin_id: its rows stand or fall together, for every basin.
    by_basin = "basin_id" in rows.column_names
    frame = frame_of(rows) if by_basin else frame_of(rows).assign(basin_id=WHOLE_STUDY)
    broken = invariants.broken(step.table, step.invariants, frame)
    filled = set(frame.basin_id.unique())

    def status(basin_id: str) -> Status:
        owner = basin_id if by_basin else WHOLE_STUDY
        if owner in broken:
            return failure(f"invariant broken: {broken[owner]}")
        if owner in filled:
            return Status(DONE)
        return Status(SKIPPED, reasons.get(basin_id, "there is nothing to list"))

    if unwanted := (filled - {*basin_ids, WHOLE_STUDY}) | broken.keys():
        rows = rows.filter(~frame.basin_id.isin(unwanted).to_numpy())
    return rows, {basin_id: status(basin_id) for basin_id in basin_ids}
