"""How a first refresh grows from the gauges of uk-peaks to ten times as many generated ones."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.shared import gauges
from benchmarks.shared.country import compile_kernels
from benchmarks.shared.rivers import copy_study
from benchmarks.shared.tables import met, print_table, print_usages
from benchmarks.shared.timing import FLOODMARK, watch

GAUGES, MOST_TIMES, MOST_GB = 9020, 15, 4


def main() -> None:
    with TemporaryDirectory() as scratch:
        compile_kernels(scratch)
        gauges.write(generated := Path(scratch, "archive"), GAUGES)
        studies = copy_study("uk-peaks", scratch), generated
        small, large = (watch(FLOODMARK, "refresh", str(study)) for study in studies)
    print_usages({"uk-peaks": small, f"{GAUGES} generated gauges": large})
    figures = {"Time": (large.seconds / small.seconds, MOST_TIMES), "GB": (large.peak_gb, MOST_GB)}
    print_table(
        ("Ten times the gauges", "Figure", "Target", "Met"),
        ((name, f"{n:.2f}", most, met(n <= most)) for name, (n, most) in figures.items()),
    )
