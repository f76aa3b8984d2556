"""The year that has not yet ended, which no yearly table reads."""

from collections.abc import Iterable
from datetime import date
from typing import Annotated, cast

import pandas as pd

from warehouse.store import database, declare
from warehouse.store.columns import BASIN_ID
from warehouse.study.record_days import day_at
from warehouse.study.settings.sections import CalendarSettings

from ..mechanism.inputs import Query
from ..mechanism.workspace import Workspace

NOT_ENDED = "the year has not ended"

RUNNING_YEARS = declare.table(
    "running_years",
    "The year that today belongs to, by each basin's calendar.",
    key=[BASIN_ID],
    columns=[
        declare.integer("running_year", "Named after the calendar year in which it ends."),
        declare.date("year_start", "Its first day."),
    ],
    is_shown=False,
)
# Loaded with the basins, so it has no asset of its own.
RunningYear = Annotated[pd.DataFrame, Query(RUNNING_YEARS.fullname, ("basin_id",), ("basins",))]


def store(workspace: Workspace, basin_ids: Iterable[str]) -> None:
    moment, rows = database.now(), []
    for basin_id in basin_ids:
        section = workspace.study.settings.section(CalendarSettings, basin_id)
        calendar = cast(CalendarSettings, section)
        today, month = day_at(moment, calendar), calendar.year_start_month
        start = date(today.year - (today.month < month), month, 1)
        rows.append((basin_id, start.year + (month > 1), start))
    workspace.database.replace(RUNNING_YEARS, pd.DataFrame(rows, columns=RUNNING_YEARS.c.keys()))
