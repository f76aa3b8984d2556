"""A time of issue for a forecast whose file names none, as Open-Meteo's does not."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from warehouse.store.database import Database, now

from .forecast_files import Indexed

_SECOND = pd.Timedelta(seconds=1)
_WEATHER = ["precipitation_mm", "highest_mm", "temperature_c", "day_share"]
# From a day sooner, so that the tail of an older issue is not taken for the whole of it.
_RECENT = "FROM store.forecast_archive WHERE date >= ?::DATE - 1"


class Known(NamedTuple):
    issued: pd.Timestamp
    source_file: str
    content: str


def dated(database: Database, found: list[Indexed], saved: Callable[[str], float]) -> list[Indexed]:
    """The files, oldest first, with every issue at its time."""
    undated = [one for one in found if _is_undated(one)]
    if not undated:
        return found
    known: dict[str, list[Known]] = {}
    first = min(one.entries.date.min() for one in undated)
    for (basin_id, issued), days in database.frame(_RECENT, [first]).groupby(
        ["basin_id", "issued"]
    ):
        known.setdefault(basin_id, []).append(Known(issued, days.source_file.max(), _content(days)))

    def timed(one: Indexed) -> Indexed:
        times = {}
        for entry in one.entries.itertuples():
            own, name = known.setdefault(entry.basin_id, []), entry.source_file
            at = pd.Timestamp(int(saved(name)), unit="s")
            content = _content(one.days[one.days.basin_id == entry.basin_id])
            new = Known(min(at, pd.Timestamp(now()).floor("s")), name, content)
            times[entry.basin_id] = time_of_issue(new, entry.issued, entry.issued_before, own)
            own.append(new._replace(issued=times[entry.basin_id]))
        return Indexed(*(rows.assign(issued=[times[b] for b in rows.basin_id]) for rows in one))

    return [timed(one) if _is_undated(one) else one for one in found]


def time_of_issue(
    new: Known, earliest: pd.Timestamp, before: pd.Timestamp, known: list[Known]
) -> pd.Timestamp:
    """`new` has the time of saving, which counts only if the reply can be of that time.

    An unchanged reply keeps its time, and a revised one follows those that it replaces.
    """
    same = [old.issued for old in known if new.content and old.content == new.content]
    if same:
        return min(same)
    time = new.issued if new.issued < before else earliest
    for old in sorted(known):
        is_replaced = old.source_file == new.source_file and time <= old.issued < before
        if is_replaced or old.issued == time:
            time = old.issued + _SECOND
    return time


def _is_undated(one: Indexed) -> bool:
    return "issued_before" in one.entries and one.entries.issued_before.notna().any()


def _content(days: pd.DataFrame) -> str:
    rows = days.set_index(days.date.dt.date).sort_index()[_WEATHER]
    return rows.to_csv(header=False, float_format="%.6f")
