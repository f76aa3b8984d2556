"""Records that end as they do on a real morning, before and after its new day arrives."""

from datetime import UTC, datetime
from pathlib import Path

import pandas as pd

DAY = pd.Timedelta(days=1)
LAST_DAY = pd.Timestamp(datetime.now(UTC).date()) - 2 * DAY


def shift(study: Path) -> None:
    """Move every record, so that it ends on the day before yesterday."""
    for path in (study / "records").iterdir():
        rows = pd.read_csv(path, dtype=str)
        dates = pd.to_datetime(rows.date)
        rows.assign(date=dates + (LAST_DAY - dates.max())).to_csv(path, index=False)


def add_a_day(study: Path) -> None:
    """Every record's last day, once more on the day after."""
    for path in (study / "records").iterdir():
        last = pd.read_csv(path, dtype=str).tail(1)
        last["date"] = pd.to_datetime(last.date) + DAY
        last.to_csv(path, mode="a", header=False, index=False)
