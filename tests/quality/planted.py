"""Generated readings to plant faults in, and a study refreshed only as far as its checks."""

import numpy as np
import pandas as pd

from quality import records
from warehouse.assets import graph
from warehouse.assets.graph import open_workspace
from warehouse.outcome import Options, Progress
from warehouse.readers.contents import readings
from warehouse.store import tables, views
from warehouse.study.folder import Folder
from warehouse.study.study import Study


def series(variable, values, resolution="day", file="a.csv", start="2000-01-01", **columns):
    step = {"day": "D", "hour": "h"}.get(resolution, "YS")
    columns = {"time": pd.date_range(start, periods=len(values), freq=step)} | columns
    frame = readings(
        station_id="s", variable=variable, resolution=resolution, value=values, **columns
    )
    return frame.assign(source_file=file)


def check(*frames, decisions=()):
    """Observations, with "" for no flag, and issues."""
    found, issues = records.check(pd.concat(frames, ignore_index=True), {"s": list(decisions)})
    found = found.astype(dict.fromkeys(found.select_dtypes("category"), "str")).fillna({"flag": ""})
    return found.sort_values(tables.observations.info["key"], ignore_index=True), issues


def flagged(observations, name):
    return np.flatnonzero(observations.flag == name).tolist()


def spans(issues, name):
    rows = issues[issues.check_name == name].itertuples()
    return [(f"{row.first_date:%Y-%m-%d}", f"{row.last_date:%Y-%m-%d}") for row in rows]


class Checked:
    """The issues and daily observations of a study, and what the assets say they did."""

    def __init__(self, path):
        with open_workspace(Study.open(Folder.at(path)), Options(), Progress()) as workspace:
            did = {a.name: a.body(workspace)[0] for a in graph.leading_to("quality_issues")}
            self.days = workspace.database.select(f"({views.query('daily_observations')})", [])
            self.issues = workspace.database.read(tables.quality_issues)
            self.problems = workspace.problems()
        self.did = did["observations"] | did["quality_issues"]
