"""Results as Markdown."""

from collections.abc import Iterable, Mapping, Sequence

from benchmarks.shared.timing import Usage


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Each row appears as soon as it is measured."""
    _print_row(header)
    print("|---" * len(header) + "|")
    for row in rows:
        _print_row(row)
    print(flush=True)


def print_usages(usages: Mapping[str, Usage]) -> None:
    rows = ((name, *(f"{value:.2f}" for value in usage)) for name, usage in usages.items())
    print_table(("Refresh", "Seconds", "Peak GB", "Writer's CPU s", "Workers' CPU s"), rows)


def ratio_cells(ratio: float, target: float) -> tuple[str, str, str]:
    """The columns Ratio, Target and Met, for a ratio that should reach its target."""
    return f"{ratio:.2f}×" if ratio < 10 else f"{ratio:.1f}×", f"{target:g}×", met(ratio >= target)


def met(is_met: bool) -> str:
    return "yes" if is_met else "**no**"


def _print_row(cells: Sequence[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
