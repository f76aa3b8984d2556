"""What an asset's check found, a row each."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from quality.findings import ERROR
from warehouse.errors import InputError

# A check may stop listing at this many.
MOST_FINDINGS = 1000


class Finding(NamedTuple):
    """An `error` is not used or not made; a `warning` is used, but should be looked at."""

    message: str
    severity: str = ERROR
    basin: str | None = None
    station: str | None = None
    variable: str | None = None
    date: str | None = None
    value: float | str | None = None
    bound: str | None = None
    file: str | None = None


Findings = list[Finding]


def of_errors(errors: Iterable[InputError]) -> Findings:
    return [Finding(str(error), file=error.file) for error in errors]


def of_issues(issues: pd.DataFrame) -> Findings:
    """From rows of quality_issues."""
    return [
        Finding(
            row.message,
            row.severity,
            station=row.station_id,
            variable=row.variable,
            date=_span(row.first_date, row.last_date),
            file=row.source_file,
        )
        for row in issues.astype(object).where(issues.notna(), None).itertuples()
    ]


def _span(*ends: pd.Timestamp | None) -> str | None:
    return " to ".join(dict.fromkeys(str(end.date()) for end in ends if end)) or None
