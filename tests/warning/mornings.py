"""A generated river whose record ends about today, and its feeds in any disorder."""

from datetime import UTC, datetime

import numpy as np
import pandas as pd

from tests.helpers import record, write_study
from warehouse.assets import graph
from warehouse.demo import climate
from warehouse.hydrology.runoff.model import Forcing
from warehouse.outcome import Options, Progress
from warehouse.store import views
from warehouse.study.folder import Folder
from warehouse.study.study import Study

TODAY = pd.Timestamp(datetime.now(UTC).date())
SETTINGS = "[calibration]\ngenerations = 100\n[simulation]\nyears = 50\n"
_RECORD = record()
WETTEST_MM = _RECORD.precipitation_mm.max()
_NEEDED = graph.leading_to("forecast_outlooks")


def day(offset):
    return TODAY + pd.Timedelta(days=offset)


def truth(**storms_mm):
    """To a week ahead, too warm for snow. Its last weeks are damp, but for the given days.

    A day is named by its distance from today, as in d_2 for the day before yesterday, or d1.
    """
    days = _RECORD.assign(date=pd.date_range(end=day(7), periods=len(_RECORD)))
    days = days.assign(temperature_c=days.temperature_c / 3 + 12).set_index("date")
    days.loc[day(-40) :, ["precipitation_mm", "pet_mm"]] = 2.0, 0.5
    for name, mm in storms_mm.items():
        days.loc[day(int(name[1:].replace("_", "-"))), "precipitation_mm"] = mm
    weather = days[["precipitation_mm", "temperature_c", "pet_mm"]].to_numpy().T
    flow_mm = climate.flow_mm(Forcing(*weather, np.zeros(1), np.ones(1)))
    return days.assign(discharge_mm=climate.scatter(flow_mm, 0.08, np.random.default_rng(0)))


def write(study, days, rain_late=0, flow_late=0, settings=""):
    """The record to yesterday, less the days by which a feed is late."""
    known = days[: day(-1)].round(4)
    known.loc[day(-rain_late) :, ["precipitation_mm", "temperature_c", "pet_mm"]] = np.nan
    known.loc[day(-flow_late) :, "discharge_mm"] = np.nan
    write_study(study, {"mill": known.reset_index()}, SETTINGS + settings)


def append(study, **values):
    """A row for today."""
    path = study / "records/mill.csv"
    rows = pd.concat([pd.read_csv(path), pd.DataFrame([{"date": f"{TODAY:%F}"} | values])])
    rows.to_csv(path, index=False)


def forecast(study, days, issued=0, length=5, columns=("precipitation_mm", "temperature_c")):
    """A perfect one, which replaces the last."""
    rows = days.loc[day(issued) : day(issued + length - 1), list(columns)].round(2).reset_index()
    (study / "forecasts").mkdir(exist_ok=True)
    rows.assign(basin_id="mill", issued=day(issued)).to_csv(
        study / "forecasts/latest.csv", index=False
    )


def write_live(study):
    """With a storm tomorrow."""
    days = truth(d0=WETTEST_MM, d1=2 * WETTEST_MM)
    write(study, days)
    forecast(study, days)


def outlook(study, assets=_NEEDED):
    """The basin's row of current_outlook, after only the assets that the warning needs."""
    with graph.open_workspace(Study.open(Folder.at(study)), Options(), Progress()) as workspace:
        for asset in assets:
            asset.body(workspace)
        assert workspace.problems() == ()
        [row] = workspace.database.frame(views.query("current_outlook")).to_dict("records")
    return pd.Series(row).where(pd.notna, None)


def load_forecast(study):
    outlook(study, [graph.ASSETS["forecasts"]])
