"""Annual maxima of rain and flow, their seasons and their quantiles."""

from warehouse.store.declare import boolean, date, integer, number, table, text
from warehouse.store.tables.common import basin_id, duration_days

_year = integer("year", "The study's year, named after the calendar year in which it ends.")
_use = [
    boolean("is_used", "Whether the year is complete enough to be fitted."),
    text("reason", "Why it is not used.").or_null("if it is"),
]
_series = text("series", "daily: observed daily means. simulated: the model's daily means.")
_fit = [text("distribution", "gev."), text("method", "lmoments.")]
_is_default = boolean("is_default", "Whether this is the fit that other products use.")
_return_period = number("return_period_years", "One over the annual chance of exceedance.", 1)
_parameters = [
    integer("years", "Annual maxima fitted.", 0),
    number("location", "In the unit of the maxima.").or_null("if there is no fit"),
    number("scale", "In the unit of the maxima.", 0).or_null("if there is no fit"),
    number("shape", "Hosking's k: below 0 a heavy upper tail, above 0 an upper bound.").or_null(
        "if there is no fit"
    ),
    _is_default,
]

rainfall_maxima = table(
    "rainfall_maxima",
    "Each year's largest basin rainfall in 1 to 5 consecutive days.",
    key=[basin_id, duration_days, _year],
    columns=[
        date("end_date", "Last day of the rain."),
        number("rain_mm", "Total over the days.", 0),
        *_use,
    ],
)

annual_maxima = table(
    "annual_maxima",
    "Each year's largest flow.",
    key=[basin_id, _series, _year],
    columns=[date("date", "Day of the maximum."), number("discharge_m3s", "Its flow.", 0), *_use],
)

rainfall_seasonality = table(
    "rainfall_seasonality",
    "In which months the annual maxima of continuous rain (no dry day within it) end.",
    key=[basin_id, duration_days, integer("month", "1 is January.", 1, 12)],
    columns=[
        integer("maxima", "Annual maxima that fell in the month.", 0),
        number("share", "Their share of the duration's maxima.", 0, 1),
    ],
)

flood_seasonality = table(
    "flood_seasonality",
    "Burn's index: the mean date of the annual floods, and how closely they keep to it.",
    key=[basin_id, _series],
    columns=[
        integer("floods", "Annual maxima counted.", 1),
        number("mean_day_of_year", "1 is 1 January.", 0.5, 365.5),
        number("concentration", "1 if all fall on one date, near 0 if spread evenly.", 0, 1),
    ],
)

rainfall_fits = table(
    "rainfall_fits",
    "Distributions fitted to the annual maxima of basin rainfall.",
    key=[basin_id, duration_days, *_fit],
    columns=_parameters,
)

flood_fits = table(
    "flood_fits",
    "Distributions fitted to the annual maxima of flow.",
    key=[basin_id, _series, *_fit],
    columns=[*_parameters, text("reason", "Why there is no fit.").or_null("if there is one")],
)

rainfall_quantiles = table(
    "rainfall_quantiles",
    "Basin rainfall for each duration and return period.",
    key=[basin_id, duration_days, *_fit, _return_period],
    columns=[
        number("rain_mm", "Total over the duration.", 0),
        boolean("is_raised", "The fit fell below a shorter duration's, whose value stands here."),
        _is_default,
    ],
)

flood_quantiles = table(
    "flood_quantiles",
    "Flow for each return period. Daily means are lower than instantaneous peaks.",
    key=[basin_id, _series, *_fit, _return_period],
    columns=[
        number("discharge_m3s", "The quantile.", 0),
        number("lower_m3s", "Lower limit of its 90% interval.", 0),
        number("upper_m3s", "Upper limit of its 90% interval.", 0),
        _is_default,
    ],
)
