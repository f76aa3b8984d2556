"""Running only the assets that fetch and read files."""

from warehouse.assets.graph import open_workspace
from warehouse.assets.records.downloads import downloads
from warehouse.assets.records.readings import readings
from warehouse.outcome import Options, Progress
from warehouse.study.folder import Folder
from warehouse.study.study import Study


def opened(study):
    return open_workspace(Study.open(Folder.at(study)), Options(), Progress())


def values(workspace):
    rows = workspace.database.rows("SELECT value FROM store.readings ORDER BY station_id, time")
    return [value for (value,) in rows]


def load(study):
    """The stored values by station and time, and the problems."""
    with opened(study) as workspace:
        downloads.body(workspace)
        readings.body(workspace)
        return values(workspace), workspace.problems()
