"""The fitted simulation, as the tables that run it share it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from warehouse.hydrology.base import Floats
from warehouse.hydrology.storms import scs
from warehouse.hydrology.storms.simulation import Catchment
from warehouse.study.basin import Basin
from warehouse.study.settings.sections import PRESENT

from ..mechanism.columns import floats
from .event_models import catchment_of
from .storm_generators import StormLaw


@dataclass(frozen=True)
class Simulation(StormLaw):
    basin: Basin
    event_models: pd.DataFrame
    moisture_mixtures: pd.DataFrame

    @property
    def to_m3s(self) -> float:
        return self.basin.m3s_per_mm_an_hour

    @property
    def shares(self) -> Floats:
        return floats(self._mixture[list(scs.CONDITIONS)])[0]

    @property
    def present(self) -> Catchment:
        catchment = catchment_of(self.basin, self.event_models)
        return replace(catchment, rain_factor=self._mixture.storm_factor.item())

    def catchments(self, scenarios: pd.DataFrame) -> Iterator[tuple[str, Catchment]]:
        present, basin_id = self.present, self.basin.basin_id
        yield PRESENT, present
        own = scenarios[scenarios.only_basin_id.fillna(basin_id) == basin_id]
        for name, rows in own.groupby("scenario"):
            first = rows.iloc[0]
            changed = replace(present, rain_factor=present.rain_factor * first.rain_factor)
            if pd.notna(first.curve_number):
                model = present.model.with_curve_number(first.curve_number)
                changed = replace(changed, model=model)
            if pd.notna(first.storage_m3):
                pool = floats(rows[["storage_m3", "outflow_m3s"]]) / [3600, 1] / self.to_m3s
                changed = replace(changed, pool=pool.T)
            yield name, changed

    @property
    def _mixture(self) -> pd.DataFrame:
        return self.moisture_mixtures[self.moisture_mixtures.is_best]
