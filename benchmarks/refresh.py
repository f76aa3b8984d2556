"""Time and memory of whole refreshes, beside the cost of importing the stack."""

import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.shared import mornings
from benchmarks.shared.country import compile_kernels
from benchmarks.shared.rivers import copy_study
from benchmarks.shared.tables import met, print_table
from benchmarks.shared.timing import FLOODMARK, measure

HEADER = ("Study", "Refresh", "Seconds", "Peak GB", "× imports", "Target", "Met")


def rows(scratch: str, imports: float) -> Iterator[tuple[object, ...]]:
    def row(study: Path, kind: str, target: float) -> tuple[object, ...]:
        seconds, memory = measure(FLOODMARK, "refresh", str(study))
        figures = f"{seconds:.1f}", f"{memory:.2f}", f"{seconds / imports:.2f}"
        return study.name, kind, *figures, target, met(seconds <= target * imports)

    mornings.shift(basins := copy_study("camels-gb", scratch))
    yield row(basins, "from scratch", 10.7)
    yield row(basins, "no change", 0.25)
    mornings.add_a_day(basins)
    yield row(basins, "a new day", 3)
    yield row(gauges := copy_study("uk-peaks", scratch), "from scratch", 12)
    yield row(gauges, "no change", 0.25)


def main() -> None:
    with TemporaryDirectory() as scratch:
        compile_kernels(scratch)
        importing = sys.executable, "-c", "import dagster, great_expectations"
        imports = median(measure(*importing)[0] for _ in range(3))
        print(f"Importing Dagster and Great Expectations: {imports:.1f} s\n")
        print_table(HEADER, rows(scratch, imports))
