"""Checks across stations and basins. They only warn, and leave every value in use."""

from collections.abc import Iterator
from itertools import chain
from typing import Annotated, Any, cast

import numpy as np
import pandas as pd

from quality import balance, peaks, stations
from quality.findings import Issue, as_frame
from quality.review import is_settled, read_review
from warehouse import variables
from warehouse.hydrology.weather import places
from warehouse.store import tables
from warehouse.study.settings.sections import CalendarSettings

from ..mechanism.asset import table_asset
from ..mechanism.columns import days
from ..mechanism.findings import Findings, of_issues
from ..mechanism.inputs import Query
from ..mechanism.workspace import Workspace, fingerprint
from ..records.running_years import RUNNING_YEARS
from . import comparisons
from .comparisons import BASIN_DAYS
from .gauges import positions_km

ASSET = tables.quality_issues.name

# A peak dated only by its year cannot be placed in a year that starts in another month.
_ANNUAL_PEAKS = """(
    SELECT station_id, time AS date FROM store.observations
    WHERE resolution = 'annual' AND is_used AND date_precision IS DISTINCT FROM 'year'
)"""

UnbalancedSpells = Annotated[
    pd.DataFrame,
    Query(
        f"""(
    SELECT basin_id, first_date, last_date
    FROM store.basin_gauges JOIN store.quality_issues USING (station_id, variable)
    WHERE check_name = 'unbalanced_spell' AND variable = '{variables.RAIN}'
    )""",
        ("basin_id", "first_date", "last_date"),
        ("basin_gauges", "quality_issues"),
    ),
]


@table_asset(
    tables.quality_issues,
    after=[table.name for table in (tables.observations, tables.basins, *BASIN_DAYS)],
    check="records_agree",
    demands="Stations agree with their neighbours and their basins, and rain with flow.",
)
def quality_issues(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
    """Adds what shows only when stations are compared with each other and with the basins."""
    database = workspace.database
    checked = database.read(tables.checked_stations, asset=tables.observations.name)
    digest = _fingerprint(workspace, checked)
    is_stale = digest not in set(database.read(tables.checked_stations, asset=ASSET).fingerprint)
    if is_stale:
        recorded = set(checked.station_id)
        review, _ = read_review(workspace.study, recorded)
        found = as_frame(i for i in _compare(workspace, recorded) if not is_settled(i, review))
        done = pd.DataFrame({"asset": [ASSET], "fingerprint": digest})
        with database.transaction():
            database.replace(tables.quality_issues, found.assign(asset=ASSET), asset=ASSET)
            database.replace(tables.checked_stations, done, asset=ASSET)
    issues = database.read(tables.quality_issues, asset=ASSET)
    return {"compared": is_stale}, of_issues(issues)


def _fingerprint(workspace: Workspace, checked: pd.DataFrame) -> str:
    """The stations' fingerprints stand for their observations and for the review."""
    read = [Query.of(table) for table in (tables.basin_cells, *BASIN_DAYS)]
    return fingerprint(
        checked.to_numpy().tolist(),
        workspace.database.digests(tables.stations.fullname, "''"),
        workspace.database.digests(RUNNING_YEARS.fullname, "''"),
        workspace.basins,
        [workspace.contents(query)(basin_id) for query in read for basin_id in workspace.basins],
        workspace.study.settings.calendar,
        _calendars(workspace),
    )


def _compare(workspace: Workspace, recorded: set[str]) -> Iterator[Issue]:
    placed = workspace.database.read(tables.stations).dropna(subset=["longitude", "latitude"])
    placed = placed[placed.station_id.isin(recorded)]
    return chain(
        *(stations.without_records(basin, recorded) for basin in workspace.basins.values()),
        *(balance.too_large(basin) for basin in workspace.basins.values()),
        _places(workspace, placed),
        _annual_peaks(workspace),
        comparisons.of_neighbours(workspace, placed),
        comparisons.of_balances(workspace),
    )


def _places(workspace: Workspace, placed: pd.DataFrame) -> Iterator[Issue]:
    cells = workspace.database.read(tables.basin_cells)
    own = dict(list(cells.dropna(subset="longitude").groupby("basin_id")))
    extents = {
        basin_id: places.positions_km(np.array([basin.longitude]), np.array([basin.latitude]))
        for basin_id, basin in workspace.basins.items()
        if basin.longitude is not None and basin.latitude is not None
    }
    extents |= {basin_id: positions_km(points) for basin_id, points in own.items()}
    return stations.misplaced(placed, workspace.basins.values(), extents)


def _calendars(workspace: Workspace) -> dict[str | None, CalendarSettings]:
    """Each outlet keeps its basin's calendar."""
    section = workspace.study.settings.section
    return {
        basin.outlet_station_id: cast(CalendarSettings, section(CalendarSettings, basin_id))
        for basin_id, basin in workspace.basins.items()
    }


def _annual_peaks(workspace: Workspace) -> Iterator[Issue]:
    calendars, usual = _calendars(workspace), workspace.study.settings.calendar
    annual = workspace.database.select(_ANNUAL_PEAKS, ["station_id", "date"])
    for station_id, dates in annual.groupby("station_id").date:
        month = calendars.get(station_id, usual).year_start_month
        yield from peaks.sharing_a_year(station_id, days(dates), month)


def within(dates: pd.Series, spells: pd.DataFrame, days_after: int = 0) -> pd.Series:
    found = pd.Series(False, dates.index)
    for spell in spells.itertuples():
        found |= dates.between(spell.first_date, spell.last_date + pd.Timedelta(days=days_after))
    return found
