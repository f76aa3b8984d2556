"""What a worker is given and does, wherever it runs."""

from collections.abc import Sequence
from typing import Any

from .step import Status, Step, WithReasons

Job = tuple[str, dict[str, Any]]
"""A basin's id, and the arguments of its step."""
Results = dict[str, WithReasons | Status]


def compute_all(step: Step, jobs: Sequence[Job]) -> Results:
    return {basin_id: step.compute(basin_id, arguments) for basin_id, arguments in jobs}


def in_chunks(jobs: Sequence[Job], workers: int) -> list[Sequence[Job]]:
    """Enough to keep all workers busy to the end, and few enough that sending them is cheap."""
    count = min(len(jobs), 8 * workers)
    return [jobs[first::count] for first in range(count)]
