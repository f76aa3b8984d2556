"""A hydrograph for each design flood, and the check of its volumes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from warehouse.hydrology.base import DAYS_PER_YEAR, Floats, NotApplicable
from warehouse.hydrology.design import hydrographs
from warehouse.hydrology.frequency import instantaneous
from warehouse.hydrology.frequency.volumes import DURATIONS_DAYS, SECONDS_A_DAY
from warehouse.hydrology.storms import design_storms
from warehouse.store.columns import BASIN_ID, RETURN_PERIOD_YEARS, ZERO
from warehouse.store.declare import boolean, number, text
from warehouse.study.basin import Basin

from ..frequency.flood_volumes import FLOOD_DAYS, in_same_regime
from ..frequency.maxima import Regulated
from ..mechanism.asset import per_basin
from ..mechanism.columns import floats
from ..storms.event_models import catchment_of
from ..storms.hourly_floods import HourlyRecords, whole_days

HOURLY, DAILY, EVENT_MODEL = "hourly", "daily", "event_model"
# Fewer years of hourly flow give the shape only if there are no more of daily flow.
_ENOUGH_HOURLY_YEARS = 5
_NO_CURVE = "without flood_volumes, or if the shape is the event model's"


@per_basin(
    "A hydrograph whose peak is the design flood. design_flood_volumes checks it.",
    key=[BASIN_ID, RETURN_PERIOD_YEARS, number("time_hours", "Since the hydrograph's start.", 0)],
    columns=[
        number("discharge_m3s", "The flow at that instant, with no allowance for climate.", ZERO),
        text(
            "shape_source",
            "hourly or daily: the large floods of that record. event_model: a design storm.",
        ),
    ],
    despite=["event_models", "flood_volumes", "gauge_floods"],
)
def design_flood_hydrographs(
    basin: Basin,
    design_floods: pd.DataFrame,
    basin_discharge: pd.DataFrame | None,
    hourly_records: HourlyRecords,
    design_flood_evidence: pd.DataFrame | None,
    peak_ratios: pd.DataFrame | None,
    flood_volumes: pd.DataFrame | None,
    gauge_floods: pd.DataFrame | None,
    event_models: pd.DataFrame | None,
    regulated: Regulated,
) -> pd.DataFrame:
    """The gauge's floods give the shape. Without any, the event model does."""
    peaks = floats(design_floods.discharge_m3s)
    ratio = instantaneous.USUAL_RATIO.ratio if peak_ratios is None else peak_ratios.ratio[0]
    try:
        if len(regulated) and design_floods.method[0] in ("index_flood", "regression"):
            raise NotApplicable("the design flood is a reservoir's inflow, which no gauge measures")
        source, shape = _shape(basin, basin_discharge, hourly_records, design_flood_evidence, ratio)
        wanted = None
        if flood_volumes is not None:
            by_period = _hours_of_peak(flood_volumes, gauge_floods, ratio, source)
            wanted = floats(by_period.reindex(design_floods.return_period_years))
        step_hours, flows = 1.0, list(hydrographs.scaled(shape, peaks, wanted))
    except NotApplicable as reason:
        if event_models is None:
            raise NotApplicable(f"{reason}, and there is no event model") from None
        catchment, to_m3s = catchment_of(basin, event_models), basin.m3s_per_mm_an_hour
        step_hours, depths = design_storms.classical_floods(catchment, peaks / to_m3s)
        source, flows = EVENT_MODEL, [flow * to_m3s for flow in depths]
    counts = list(map(len, flows))
    return pd.DataFrame(
        {
            "return_period_years": np.repeat(floats(design_floods.return_period_years), counts),
            "time_hours": step_hours * np.concatenate([np.arange(count) for count in counts]),
            "discharge_m3s": np.concatenate(flows),
            "shape_source": source,
        }
    )


@per_basin(
    "The volumes of each design flood's hydrograph, beside the gauge's own of the same rarity.",
    key=[BASIN_ID, RETURN_PERIOD_YEARS, FLOOD_DAYS],
    columns=[
        number("volume_m3", "The hydrograph's most, averaged over where midnight falls.", ZERO),
        number("gauge_m3", "From flood_volumes.", 0).or_null(_NO_CURVE),
        number("lower_m3", "Lower limit of that volume's 90% interval.", 0).or_null(_NO_CURVE),
        number("upper_m3", "Upper limit.", 0).or_null(_NO_CURVE),
        boolean("agrees", "The hydrograph is within those limits, or within 15%.").or_null(
            _NO_CURVE
        ),
    ],
    despite=["flood_volumes"],
)
def design_flood_volumes(
    design_flood_hydrographs: pd.DataFrame, flood_volumes: pd.DataFrame | None
) -> pd.DataFrame:
    found = []
    for years, rows in design_flood_hydrographs.groupby("return_period_years"):
        hourly = floats(rows.discharge_m3s.groupby(rows.time_hours // 1).mean())
        found += [(years, d, 3600 * hydrographs.largest_hours(hourly, d)) for d in DURATIONS_DAYS]
    own = pd.DataFrame(found, columns=["return_period_years", "duration_days", "volume_m3"])
    if flood_volumes is None or design_flood_hydrographs.shape_source[0] == EVENT_MODEL:
        return own
    both = own.merge(flood_volumes.rename(columns={"volume_m3": "gauge_m3"}))
    compared = floats(both[["volume_m3", "lower_m3", "gauge_m3", "upper_m3"]])
    return both.assign(agrees=hydrographs.agrees(*compared.T))


def _shape(
    basin: Basin,
    daily: pd.DataFrame | None,
    hourly_records: pd.DataFrame,
    evidence: pd.DataFrame | None,
    peak_ratio: float,
) -> tuple[str, Floats]:
    by_day = by_hour = np.empty(0)
    if daily is not None:
        by_day = in_same_regime(daily.date, floats(daily.discharge_m3s), evidence)
    if len(hourly_records):
        # A shape has no unit, so any area will do.
        hours = whole_days(replace(basin, area_km2=basin.area_km2 or 1), hourly_records)
        by_hour = in_same_regime(hours.index, floats(hours.flow), evidence)
    days, hourly_days = np.isfinite(by_day).sum(), np.isfinite(by_hour).sum() / 24
    if hourly_days and hourly_days >= min(_ENOUGH_HOURLY_YEARS * DAYS_PER_YEAR, 0.9 * days):
        return HOURLY, hydrographs.of_hours(by_hour)
    if not days:
        raise NotApplicable("there is no record of daily or hourly flow")
    return DAILY, hydrographs.of_days(by_day, peak_ratio)


def _hours_of_peak(
    volumes: pd.DataFrame, gauge_floods: pd.DataFrame | None, ratio: float, source: str
) -> pd.DataFrame:
    """The gauge's volumes over its peak, so that they grow with a design flood that is larger."""
    by_days = volumes.pivot(
        index="return_period_years", columns="duration_days", values="volume_m3"
    )
    peaks = by_days[1] * ratio / SECONDS_A_DAY
    if gauge_floods is not None:
        fitted = gauge_floods.set_index("return_period_years").discharge_m3s
        # Listed peaks may be of years that the daily flow lacks. The lower peak is the safe side.
        peaks = fitted if source == HOURLY else peaks.clip(upper=fitted)
    return by_days.div(3600 * peaks.where(peaks > 0), axis=0)
