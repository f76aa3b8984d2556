"""Calibrating the runoff model, and knowing when a calibration still stands."""

import json
from hashlib import sha256

import numpy as np
import pandas as pd

from quality.invariants import at_most
from warehouse.hydrology.base import Floats
from warehouse.hydrology.runoff import calibration, checklist
from warehouse.hydrology.runoff.parameters import ADDED, NAMES, PARAMETERS, UNUSED, search_ranges
from warehouse.hydrology.weather import gaps
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import boolean, date, number, text
from warehouse.study.basin import Basin
from warehouse.study.settings.sections import CalibrationSettings, WeatherSettings

from ..mechanism.asset import per_basin
from ..mechanism.columns import days, floats, on_dates
from .basin_model import forcing_of
from .young_models import YEARLY_UNLESS_YOUNG

PERIOD = [date("first_date", "First day scored."), date("last_date", "Last day scored.")]


@per_basin(
    "The calibration in force. It is kept until its period's data or its settings change.",
    key=[BASIN_ID],
    columns=[
        *PERIOD,
        text("objective", "The weight of each criterion, as JSON."),
        text("parameters", "Each parameter's value, search range and rival values, as JSON."),
        text("fingerprint", "Digest of the period's data and the settings."),
    ],
    pace=YEARLY_UNLESS_YOUNG,
    kept=True,
)
def calibrations(
    basin: Basin,
    model_forcing: pd.DataFrame,
    elevation_zones: pd.DataFrame,
    basin_discharge: pd.DataFrame,
    basin_rainfall: pd.DataFrame,
    basin_evaporation: pd.DataFrame,
    previous: pd.DataFrame,
    settings: CalibrationSettings,
    weather: WeatherSettings,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Differential evolution on the first part of the flow record.

    A critical soil moisture means nothing under another parameter set, so new days do not
    cause a new calibration.
    """
    dates = model_forcing.date
    observed = on_dates(basin_discharge, "discharge_m3s", dates) / basin.m3s_per_mm
    # Normals move with every new year, so the days filled from them are no evidence of change.
    evidence = np.column_stack(
        (
            observed,
            floats(basin_rainfall.precipitation_mm),
            floats(basin_evaporation.pet_mm.mask(basin_evaporation.source == "monthly_means")),
            floats(model_forcing.temperature_c.where(model_forcing.flag.isna())),
        )
    )

    def digest(chosen: CalibrationSettings, first: pd.Timestamp, last: pd.Timestamp) -> str:
        zones = floats(elevation_zones[["area_share", "temperature_offset_c"]])
        covered = dates.between(first - pd.Timedelta(days=gaps.WARM_UP_DAYS), last)
        return _digest(chosen, zones, np.array(weather.monthly_pet_mm or []), evidence[covered])

    for kept in previous.itertuples():
        spellings = _spellings(settings, json.loads(kept.objective))
        if any(kept.fingerprint == digest(s, kept.first_date, kept.last_date) for s in spellings):
            return previous

    observed = np.where(model_forcing.is_reliable, observed, np.nan)
    start, end = (np.datetime64(day) if day else None for day in (settings.start, settings.end))
    period = calibration.choose_period(days(dates)[np.isfinite(observed)], start, end)
    first, last = map(pd.Timestamp, period)
    run = slice(
        max(dates.searchsorted(first) - calibration.LEAD_IN_DAYS, 0), dates.searchsorted(last) + 1
    )
    ranges = search_ranges(settings.parameters, extended=settings.model == "extended")
    values, others = calibration.calibrate_with_near_equals(
        forcing_of(model_forcing, elevation_zones).during(run),
        np.where(dates >= first, observed, np.nan)[run],
        ranges,
        settings.objective,
        settings.generations,
        rng,
    )
    added = {parameter.name for parameter in ADDED}
    found = {
        name: {"value": values[i], "lower_bound": low, "upper_bound": high}
        | {"rivals": {aim: other[i] for aim, other in others.items()}}
        for i, (name, (low, high)) in enumerate(zip(NAMES, ranges, strict=True))
        if name not in added or (low, high) != UNUSED
    }
    row = {
        "first_date": first,
        "last_date": last,
        "objective": json.dumps(settings.objective),
        "parameters": json.dumps(found),
        "fingerprint": digest(settings, first, last),
    }
    return pd.DataFrame([row])


def _spellings(settings: CalibrationSettings, kept: dict[str, float]) -> list[CalibrationSettings]:
    """A digest leaves out defaults, and the kept objective may have been the default of its day."""
    unspoken = settings.model_copy(update={"objective": CalibrationSettings().objective})
    return [settings, unspoken] if settings.objective == kept else [settings]


def _digest(settings: CalibrationSettings, *arrays: Floats) -> str:
    """Stored for good, so it must survive new default settings and other machines' rounding."""
    chosen = json.dumps(settings.model_dump(mode="json", exclude_defaults=True), sort_keys=True)
    rounded = (np.rint(np.nan_to_num(values, nan=-1e9) * 1e6).astype("<i8") for values in arrays)
    return sha256(chosen.encode() + b"".join(values.tobytes() for values in rounded)).hexdigest()


@per_basin(
    "The calibrated parameters of the Hron model.",
    key=[BASIN_ID, text("parameter", "Its name; the paper's PK is field_capacity_mm.")],
    columns=[
        number("value", "Calibrated, or fixed if the bounds are equal."),
        number("lower_bound", "Lower end of the search."),
        number("upper_bound", "Upper end of the search."),
        boolean("is_at_bound", "The search ended at an edge of its range."),
        text("description", "What the parameter does."),
    ],
    invariants=[at_most("lower_bound", "value"), at_most("value", "upper_bound")],
)
def model_parameters(calibrations: pd.DataFrame) -> pd.DataFrame:
    found = json.loads(calibrations.parameters[0])
    rows = pd.DataFrame(
        {"parameter": p.name, "description": p.description} | found[p.name]
        for p in PARAMETERS
        if p.name in found
    )
    ranges = list(zip(rows.lower_bound, rows.upper_bound, strict=True))
    return rows.assign(is_at_bound=checklist.at_bound(floats(rows.value), ranges))
