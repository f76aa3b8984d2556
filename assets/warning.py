"""Synthetic floods, and the critical soil moisture and warning curves that follow from them."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from assets import frames
from assets.frames import BasinModel, by_duration, floats, flood_curve, rain_curves
from assets.mechanism.asset import per_basin
from warehouse.hydrology.base import Floats, Ints, NotApplicable
from warehouse.hydrology.frequency.distributions import LONGEST_RETURN_PERIOD_YEARS
from warehouse.hydrology.warning import critical, scenarios
from warehouse.store import tables
from warehouse.study.basin import Basin

RAIN_RETURN_PERIODS_YEARS = (2, 5, 10, 20, 50, 100)


def fragments_of(rain_fragments: pd.DataFrame, duration: int) -> pd.DataFrame:
    """A row an event and a column a day."""
    chosen = rain_fragments[rain_fragments.duration_days == duration]
    shares = chosen.pivot(index="event_id", columns="day", values="share")
    return shares.iloc[scenarios.thinned(len(shares))]


@per_basin(tables.synthetic_floods)
def synthetic_floods(
    basin: Basin,
    flood_events: pd.DataFrame,
    rain_fragments: pd.DataFrame,
    rainfall_fits: pd.DataFrame,
    flood_fits: pd.DataFrame,
    model_parameters: pd.DataFrame,
    model_forcing: pd.DataFrame,
    elevation_zones: pd.DataFrame,
) -> pd.DataFrame:
    """Peaks are rated among the model's own floods, since a model's floods run low."""
    model = BasinModel(basin.m3s_per_mm, model_parameters, model_forcing, elevation_zones)
    own_curve = flood_curve(flood_fits, "simulated")
    depths = scenarios.rain_depths(rain_curves(rainfall_fits), RAIN_RETURN_PERIODS_YEARS)
    found = []
    for duration, events in flood_events.groupby("duration_days"):
        shapes, rain_mm = fragments_of(rain_fragments, duration), depths[duration - 1]
        states = model.states_before(events.start_date)
        peaks = scenarios.peaks(model.storm_peaks_m3s, states, floats(shapes), rain_mm)
        event, fragment, depth = np.indices(peaks.shape).reshape(3, -1)
        found.append(
            events[["event_id", "duration_days", "soil_moisture_mm"]]
            .iloc[event]
            .assign(
                fragment_event_id=shapes.index[fragment],
                rain_return_period_years=np.take(RAIN_RETURN_PERIODS_YEARS, depth),
                rain_mm=rain_mm[depth],
                daily_peak_m3s=peaks.ravel(),
            )
        )
    floods = pd.concat(found)
    floods["flood_return_period_years"] = own_curve.return_period(floods.daily_peak_m3s)
    floods["is_capped"] = floods.flood_return_period_years >= LONGEST_RETURN_PERIOD_YEARS
    with suppress(NotApplicable):
        gauge_curve = flood_curve(flood_fits, "daily")
        floods["gauge_return_period_years"] = gauge_curve.return_period(floods.daily_peak_m3s)
    return floods


@per_basin(tables.critical_soil_moisture)
def critical_soil_moisture(
    synthetic_floods: pd.DataFrame, model_parameters: pd.DataFrame
) -> pd.DataFrame:
    """Table 4 of Hlavčová et al. (2005)."""
    capacity_mm = frames.parameters(model_parameters).value["field_capacity_mm"]
    rows = []
    for key, (event_ids, moisture, ratio) in _samples(synthetic_floods):
        row = key | {"events": len(np.unique(event_ids))}
        try:
            line = critical.fit_line(event_ids, moisture, ratio)
            row |= line._asdict()
            value = row["critical_soil_moisture_mm"] = critical.critical_soil_moisture(line)
            row["is_extrapolated"] = not moisture.min() <= value <= min(moisture.max(), capacity_mm)
        except NotApplicable as reason:
            row["reason"] = str(reason)
        rows.append(row)
    return pd.DataFrame(rows)


@per_basin(tables.warning_curves)
def warning_curves(synthetic_floods: pd.DataFrame) -> pd.DataFrame:
    """Figs. 18 and 19 of Hlavčová et al. (2005). A window with too few events has no row."""
    found = []
    for key, sample in _samples(synthetic_floods):
        moisture, ratio, events = critical.moving_window(*sample)
        line = critical.Line()
        with suppress(NotApplicable):
            line = critical.fit_line(*sample)
        rain_years = key["rain_return_period_years"]
        curve = {
            "soil_moisture_mm": moisture,
            "flood_return_period_years": critical.flood_years(rain_years, ratio),
            "linear_return_period_years": critical.flood_years(rain_years, line.ratio(moisture)),
            "events": events,
        }
        found.append(pd.DataFrame(curve | key))
    if (curves := pd.concat(found)).empty:
        raise NotApplicable("no window of soil moisture holds enough events")
    return curves


def _samples(floods: pd.DataFrame) -> Iterator[tuple[dict[str, Any], tuple[Ints, Floats, Floats]]]:
    """Event, soil moisture and NP / NQ, for each duration and return period of the rain."""
    for duration, rows in by_duration(floods):
        event_ids, moisture = rows.event_id.to_numpy(), floats(rows.soil_moisture_mm)
        rain_years = floats(rows.rain_return_period_years)
        ratio = rain_years / floats(rows.flood_return_period_years)
        for years in RAIN_RETURN_PERIODS_YEARS:
            chosen = rain_years == years
            key = {"duration_days": duration, "rain_return_period_years": years}
            yield key, (event_ids[chosen], moisture[chosen], ratio[chosen])
