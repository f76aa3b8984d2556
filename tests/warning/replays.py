"""A past day of a published study as this morning, through the functions that issue warnings."""

import pandas as pd

from tests.helpers import query, value
from warehouse.assets.graph import TABLES
from warehouse.assets.warning.corrections import forecast_corrections
from warehouse.assets.warning.forecast_outlooks import forecast_outlooks
from warehouse.assets.warning.levels import current_flows
from warehouse.study.basin import Basin

DAY = pd.Timedelta(days=1)
_STEP = forecast_outlooks.step
_QUERIES = _STEP.queries(TABLES)
_OF_WEATHER = ("model_forcing", "basin_rainfall", "basin_temperature")


class Replay:
    def __init__(self, study, basin_id):
        # Without a stored state, the model runs from its first day.
        names = _STEP.inputs.keys() - {"rain_so_far", "stored_states"} | {"model_states"}
        sql = "FROM {} WHERE basin_id = ? ORDER BY ALL"
        sources = {n: _QUERIES[n].sql if "normals" in n else f"store.{n}" for n in names}
        self.tables = {n: query(study, sql.format(s), basin_id) for n, s in sources.items()}
        area_km2 = value(study, "SELECT area_km2 FROM basins WHERE basin_id = ?", basin_id)
        self.basin = Basin(basin_id, area_km2, *[None] * 6, {})
        self.flow = self.tables["basin_discharge"].set_index("date").discharge_m3s
        self.weather = self.tables["model_forcing"].set_index("date")
        self.levels = self.tables["warning_levels"].iloc[0][["yellow_m3s", "orange_m3s", "red_m3s"]]

    def issue(self, day, length=3):
        """The true weather as a forecast."""
        rows = self.weather.loc[day : day + (length - 1) * DAY].reset_index()
        return rows.assign(issued=day, member="", is_earlier=False, doubt=None, day_share=1.0)

    def morning(self, today, late=0, has_archive=True, issue=None):
        """The row of forecast_outlooks, with all records `late` days late."""
        today, given = pd.Timestamp(today), dict(self.tables)
        last = today - (late + 1) * DAY
        for name in (*_OF_WEATHER, "basin_discharge", "model_states"):
            given[name] = given[name][given[name].date <= last]
        earlier = pd.concat(self.issue(today - n * DAY) for n in range(5, 0, -1))
        earlier = earlier.assign(highest_mm=earlier.precipitation_mm)
        readings = given["basin_discharge"].dropna().tail(1)
        readings = readings.rename(columns={"date": "time", "discharge_m3s": "value"})
        readings = readings.assign(resolution="day", variable="discharge_m3s")
        given |= {
            "basin": self.basin,
            "forecasts": self.issue(today) if issue is None else issue,
            "forecast_archive": earlier if has_archive else earlier[:0],
            "rain_so_far": earlier[:0],
            "stored_states": None,
            "forecast_corrections": forecast_corrections(
                None, given["model_states"], given["flood_fits"]
            ),
            "current_flows": current_flows.step.function(
                self.basin, readings, given["warning_levels"]
            ),
        }
        return _STEP.call(given | {name: kind() for name, kind in _STEP.sections.items()}).iloc[0]
