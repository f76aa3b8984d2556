"""A country of 240 generated basins: its first refresh, and a morning after it."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.shared import country, mornings
from benchmarks.shared.country import compile_kernels
from benchmarks.shared.tables import met, print_table, print_usages
from benchmarks.shared.timing import FLOODMARK, watch

BASINS, TARGET = 240, 1 / 6


def main() -> None:
    with TemporaryDirectory() as scratch:
        compile_kernels(scratch)
        country.write(study := Path(scratch, "country"), BASINS)
        command = FLOODMARK, "refresh", str(study)
        first, again = watch(*command), watch(*command)
        mornings.add_a_day(study)
        morning = watch(*command)
        print(f"The published file: {(study / 'floodmark.duckdb').stat().st_size / 1e9:.2f} GB\n")
    print_usages({"From scratch": first, "No change": again, "A new day": morning})
    shares = {
        "A new day": morning.seconds / first.seconds,
        "The writer's CPU": first.own_cpu_seconds
        / (first.own_cpu_seconds + first.workers_cpu_seconds),
    }
    print_table(
        ("Of the first refresh", "Share", "Target", "Met"),
        ((name, f"{s:.3f}", f"{TARGET:.3f}", met(s <= TARGET)) for name, s in shares.items()),
    )
