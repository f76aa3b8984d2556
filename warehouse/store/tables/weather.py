"""The weather and flow of each basin."""

from warehouse.store.declare import boolean, integer, number, table, text
from warehouse.store.tables.common import (
    ZERO,
    basin_id,
    day,
    elevation_m,
    latitude,
    longitude,
    station_id,
    variable,
)

_gauges = integer("gauges", "How many gauges reported.", 0)
_precipitation = number("precipitation_mm", "Basin average, before any model correction.", 0)
_temperature = number("temperature_c", "Daily mean at the basin's mean elevation.", -120, 90)
_pet = number("pet_mm", "Potential evaporation, before any model correction.", ZERO, 50)
forcing_flag = text(
    "flag",
    "bridged: a short gap holds the month's normal. gap: a long one does. warm_up: the model is "
    "still forgetting its start or a long gap.",
).or_null("when clean")
is_reliable = boolean("is_reliable", "False in a long gap or a warm-up: such days are not used.")

basin_gauges = table(
    "basin_gauges",
    "Which station serves which basin with which variable.",
    key=[basin_id, variable, station_id],
    columns=[
        text("role", "outlet, basin_average or interpolated."),
        number("distance_km", "To the basin's nearest cell.", 0).or_null("unless interpolated"),
        longitude.or_null("if not given"),
        latitude.or_null("if not given"),
        elevation_m.or_null("if not given"),
    ],
)

elevation_zones = table(
    "elevation_zones",
    "Zones of equal area, each with its own snowpack in the model.",
    key=[basin_id, integer("zone", "Numbered upwards.", 1)],
    columns=[
        elevation_m.or_null("if the basin's elevation is unknown"),
        number("area_share", "The zone's share of the basin.", 0, 1),
        number("temperature_offset_c", "The zone's temperature less the basin's."),
    ],
)

basin_rainfall = table(
    "basin_rainfall",
    "Daily rain over the basin, by inverse distance or from a basin-average station.",
    key=[basin_id, day],
    columns=[_precipitation.or_null("if no gauge reported"), _gauges],
)

basin_temperature = table(
    "basin_temperature",
    "Daily temperature of the basin; gauges are first brought to its mean elevation.",
    key=[basin_id, day],
    columns=[_temperature.or_null("if no gauge reported"), _gauges],
)

basin_evaporation = table(
    "basin_evaporation",
    "Daily potential evaporation for the days of the rain record.",
    key=[basin_id, day],
    columns=[
        _pet.or_null("if there is no source"),
        text("source", "record, monthly_means or oudin.").or_null("if there is none"),
    ],
)

basin_discharge = table(
    "basin_discharge",
    "Daily mean flow at the basin's outlet.",
    key=[basin_id, day],
    columns=[number("discharge_m3s", "Daily mean flow.", 0).or_null("in a gap")],
)

model_forcing = table(
    "model_forcing",
    "The weather that drives the model, with every gap filled and flagged.",
    key=[basin_id, day],
    columns=[
        _precipitation,
        _temperature.or_null("for a basin without temperature, which then has no snow"),
        _pet,
        forcing_flag,
        is_reliable,
    ],
)
