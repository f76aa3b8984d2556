"""Multi-event simulation: its storms, its event model and its results."""

from warehouse.store.declare import boolean, integer, number, table, text, timestamp
from warehouse.store.tables.common import ZERO, basin_id, return_period_years

_scenario = text("scenario", "present, or a name from [[scenarios]].")
_condition = text("condition", "Antecedent condition: dry, normal or wet.")
_flood_id = integer("flood_id", "Numbered by size within the basin.", 1)
_NO_PEAKS = "without observed peaks"

scenarios = table(
    "scenarios",
    "The scenarios of the settings; one with a reservoir has a row for each point of its curve.",
    key=[text("scenario", "Its name."), integer("point", "Numbered up the curve.", 1)],
    columns=[
        text("only_basin_id", "The one basin that it is for.").or_null("for all"),
        number("rain_factor", "Multiplies every storm."),
        number("curve_number", "Replaces the basin's.").or_null("if that is unchanged"),
        number("storage_m3", "The reservoir's storage.").or_null("without one"),
        number("outflow_m3s", "Its outflow at that storage.").or_null("without one"),
    ],
)

hourly_floods = table(
    "hourly_floods",
    "The largest floods of the hourly record, away from flagged data.",
    key=[basin_id, _flood_id],
    columns=[
        timestamp("start_time", "First hour."),
        timestamp("peak_time", "Hour of the highest flow."),
        timestamp("end_time", "Last hour."),
        _condition,
        text("period", "calibration or validation, in turn."),
        number("rain_mm", "Rain from start to end.", 0),
        number("initial_m3s", "Flow in the first hour, which decides the condition.", 0),
        number("peak_m3s", "The highest hourly flow.", 0),
    ],
)

event_models = table(
    "event_models",
    "The event model's parameters, for normal antecedent conditions.",
    key=[basin_id],
    columns=[
        boolean("is_calibrated", "False if they come from the basin's descriptors."),
        number("curve_number", "The SCS curve number.", 30, 100),
        number("lag_hours", "From the centre of the runoff to the peak.", 0),
        number("abstraction_ratio", "Initial abstraction as a share of retention.", 0, 1),
        number("recession_per_day", "Share of the baseflow left after a day.", 0, 1),
        number("recession_threshold", "Share of the peak at which the recession takes over.", 0, 1),
        *(
            number(f"{condition}_baseflow_m3s", f"Flow before a storm when it is {condition}.", 0)
            for condition in ("dry", "normal", "wet")
        ),
    ],
)

event_model_skill = table(
    "event_model_skill",
    "How well the event model reproduces each of the hourly floods.",
    key=[basin_id, _flood_id],
    columns=[
        text("period", "calibration or validation."),
        _condition,
        number("nse", "Nash-Sutcliffe efficiency over the flood's hours.", high=1),
        number("peak_error", "Relative; 0.1 is a tenth too high.", -1),
        number("volume_error", "Relative, baseflow included.", -1),
    ],
)

storm_shapes = table(
    "storm_shapes",
    "Beta densities fitted to the hours of the basin's own storms.",
    key=[basin_id, timestamp("end_time", "Last of the storm's 24 hours.")],
    columns=[
        number("rain_mm", "Its total.", 0),
        number("alpha", "Larger if the rain comes late.", 0),
        number("beta", "Larger if it comes early.", 0),
    ],
)

storm_generators = table(
    "storm_generators",
    "The Weibull distribution of annual maximum daily rain from which storms are drawn.",
    key=[basin_id],
    columns=[
        integer("years", "Annual maxima fitted, with doubtful days left out.", 1),
        text("method", "likelihood, or lmoments where the likelihood has no maximum."),
        number("location", "Lower bound, in mm."),
        number("scale", "In mm.", 0),
        number("shape", "Weibull's exponent.", 0),
        integer("storms", "How many are drawn.", 1),
        integer("seed", "The same storms serve every mixture and scenario.", 0),
    ],
)

moisture_mixtures = table(
    "moisture_mixtures",
    "Proportions of antecedent conditions, ranked against the lognormal of the observed peaks.",
    key=[basin_id, text("parts", "Dry, normal and wet, as the paper writes them: 2-3-0.")],
    columns=[
        *(number(name, f"Share of {name} conditions.", 0, 1) for name in ("dry", "normal", "wet")),
        number("kolmogorov_smirnov", "Largest gap between the curves.", 0, 1).or_null(_NO_PEAKS),
        number("anderson_darling", "For as many values as were observed.", 0).or_null(_NO_PEAKS),
        number("chi_squared", "Likewise, in ten equally likely classes.", 0).or_null(_NO_PEAKS),
        integer("rank", "By the sum of the three tests' ranks.", 1).or_null(_NO_PEAKS),
        boolean("is_best", "The mixture that is used; without a rank, the default."),
    ],
)

multi_event_quantiles = table(
    "multi_event_quantiles",
    "Flood peaks and volumes from simulated storms, for each scenario.",
    key=[basin_id, _scenario, return_period_years],
    columns=[
        number("exceedance_pct", "The annual chance.", 0, 100),
        number("discharge_m3s", "The instantaneous peak; below a reservoir, its outflow.", ZERO),
        number("standard_error_m3s", "From the number of storms alone.", 0),
        number("volume_m3", "All that a storm adds to the river, before any reservoir.", ZERO),
        number("volume_standard_error_m3", "From the number of storms alone.", 0),
        number("design_storm_m3s", "The peak of one classical storm on normal soil.", ZERO),
        number("observed_m3s", "From the lognormal of the gauge's peaks; see note.", 0).or_null(
            _NO_PEAKS
        ),
        number("relative_error_pct", "Above 0 if the simulation is the higher.").or_null(
            f"{_NO_PEAKS}, and in scenarios"
        ),
        text("note", "What to bear in mind.").or_null("if nothing"),
    ],
)

design_hydrographs = table(
    "design_hydrographs",
    "A typical simulated flood whose peak is within 2% of each quantile.",
    key=[
        basin_id,
        _scenario,
        return_period_years,
        number("time_hours", "Since the storm began.", 0),
    ],
    columns=[
        number("discharge_m3s", "Flow with baseflow; below a reservoir, its outflow.", ZERO),
        number("direct_m3s", "Direct runoff: no baseflow, recession or reservoir.", ZERO),
        _condition,
        number("rain_mm", "The whole storm's rain.", 0),
        number("runoff_mm", "What the curve number lets run off of it.", 0),
    ],
)
