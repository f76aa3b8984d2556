"""Whether a finished refresh leaves nothing to do, and for how long."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, time, timedelta

from warehouse.store import published, tables
from warehouse.study import standstill
from warehouse.study.record_days import day_at, end_of
from warehouse.study.settings.sections import Settings
from warehouse.study.standstill import Note, Start

from ..mechanism.asset import Asset
from ..mechanism.results import Result
from ..mechanism.step import FAILED
from ..mechanism.workspace import Workspace
from ..records import downloads, misdated
from .losses import TOLD_FOR

# Refusals that are no fault of a file's content, and so may end without any change to it.
_PASSING = re.compile("it cannot be read|not enough memory|the download failed|worker")
# What happens between two midnights: a warning expires, a row's time comes, a notice lapses.
_NEXT_EVENT = f"""
SELECT min(moment) FROM (
    SELECT valid_until AS moment FROM store.forecast_outlooks
    UNION ALL SELECT time - $ahead FROM {misdated.HELD.fullname}
    UNION ALL SELECT min(time) FROM store.observations WHERE time >= $since::DATE
        GROUP BY station_id, source_file, time::DATE
    UNION ALL SELECT revised_at + $told FROM store.observation_revisions WHERE new_value IS NULL
    UNION ALL SELECT lost_at + $told FROM store.basin_products
) WHERE moment > $since
"""


def note(
    workspace: Workspace,
    start: Start,
    assets: Iterable[Asset],
    results: Iterable[Result],
    problems: Sequence[str],
) -> None:
    """Leaves none if the next refresh has anything to try again, or may answer otherwise."""
    study, options = workspace.study, workspace.options
    failed = workspace.database.read(tables.basin_status, status=FAILED)
    if (
        options.allow_empty
        or any(result.problems for result in results)
        or any(map(_PASSING.search, problems))
        or {asset.name for asset in assets if asset.step} & set(failed["product"])
        or published.latest(study.folder) != study.folder.published
    ):
        return
    since = start.time.replace(tzinfo=None)
    until = min([*_new_days(study.settings, since), *_next_event(workspace, since)])
    times = start.time.timestamp(), until.replace(tzinfo=UTC).timestamp()
    copies = downloads.copies(workspace.database)
    standstill.leave(study.folder, Note(start.inputs, *times, copies, study.unread(), [*problems]))


def _new_days(settings: Settings, since: datetime) -> Iterator[datetime]:
    """In UTC; on this machine, by which years of two digits are read; and in each calendar."""
    for zone in (UTC, None):
        today = since.replace(tzinfo=UTC).astimezone(zone).date()
        midnight = datetime.combine(today + timedelta(days=1), time(), zone)
        yield midnight.astimezone(UTC).replace(tzinfo=None)
    for own in (settings, *settings.basins.values()):
        yield end_of(day_at(since, own.calendar), own.calendar)


def _next_event(workspace: Workspace, since: datetime) -> list[datetime]:
    given = {"since": since, "ahead": misdated.EASTMOST, "told": TOLD_FOR}
    [(moment,)] = workspace.database.connection.execute(_NEXT_EVENT, given).fetchall()
    return [moment] if moment else []
