"""Regional frequency analysis: who is pooled with whom, the tests, and the growth curves."""

from warehouse.store.declare import boolean, integer, number, table, text
from warehouse.store.tables.common import basin_id, return_period_years

_group_id = text("group_id", "'region <region_id>', 'basins like <basin_id>' or 'all gauges'.")
_series = text("series", "peak: instantaneous maxima. daily: maxima of daily means.")
_distribution = text("distribution", "glo, gev, lognormal3, pearson3 or gpa (generalised Pareto).")
_ratios = [
    number("l_cv", "L-CV of the annual maxima above zero.", 0, 1),
    number("l_skewness", "Their L-skewness.", -1, 1),
    number("l_kurtosis", "Their L-kurtosis."),
]

site_lmoments = table(
    "site_lmoments",
    "The L-moments of each gauge's annual maxima, where there are enough to pool.",
    key=[basin_id, _series],
    columns=[
        integer("years", "Annual maxima above zero.", 4),
        integer("zero_years", "Years without flow.", 0),
        number("mean_m3s", "The mean annual flood, years without flow included.", 0),
        *_ratios,
    ],
)

pooling_groups = table(
    "pooling_groups",
    "The gauges that are analysed together, and the basins that they serve.",
    key=[basin_id, _group_id],
    columns=[
        _series,
        boolean("is_pooled", "Whether the basin's record is one of the group's."),
        boolean("is_served", "Whether the basin takes its growth curve from this group."),
        number("discordancy", "D: how far its L-moment ratios lie from the group's.", 0).or_null(
            "if it is not pooled, or the group's records are too alike to tell"
        ),
        boolean("is_discordant", "D passes the critical value for the group's size."),
    ],
)

regional_tests = table(
    "regional_tests",
    "Each pooling group's L-moments, weighted by record length, and its heterogeneity.",
    key=[_group_id],
    columns=[
        _series,
        integer("gauges", "Records pooled.", 5),
        integer("station_years", "Their annual maxima above zero.", 1),
        number("zero_share", "The share of their years without flow.", 0, 1),
        number(
            "largest_factor", "Their largest flood, over its gauge's mean of those above zero.", 1
        ),
        *_ratios,
        number("h1", "Heterogeneity in L-CV: below 1 acceptable, from 2 on definite."),
        number("h2", "Heterogeneity in L-CV and L-skewness."),
        number("h3", "Heterogeneity in L-skewness and L-kurtosis."),
        boolean("is_heterogeneous", "h1 is 2 or more."),
        text("simulated_from", "kappa, or glo where no kappa has the group's L-moments."),
        number("l_kurtosis_bias", "B4: the mean error of l_kurtosis in the simulations."),
        number("l_kurtosis_deviation", "σ4: its standard deviation in them.", 0),
        number("l_cv_error", "Standard error of l_cv as an estimate of one basin's own.", 0),
        number("l_skewness_error", "Standard error of l_skewness, likewise.", 0),
        number("error_correlation", "Between those two errors.", -1, 1),
    ],
)

regional_fits = table(
    "regional_fits",
    "Distributions of mean 1 fitted to each pooling group's L-CV and L-skewness.",
    key=[_group_id, _distribution],
    columns=[
        number("location", "For pearson3, the mean."),
        number("scale", "For pearson3, the standard deviation.", 0),
        number("shape", "Hosking's k, below 0 for a heavy upper tail. For pearson3, the skewness."),
        number("l_kurtosis", "The distribution's own L-kurtosis."),
        number("z", "How far that lies above the group's, in standard deviations."),
        boolean("is_acceptable", "z lies within 1.64 of zero."),
        boolean("is_exceeded", "The group's largest_factor lies above its upper bound."),
        boolean("is_best", "It gives the growth curve: by z, preferring one that is not exceeded."),
    ],
)

growth_curves = table(
    "growth_curves",
    "Each basin's floods, gauged or not, as multiples of its mean annual flood.",
    key=[basin_id, return_period_years],
    columns=[
        number("growth_factor", "The flood over the mean annual flood.", 0),
        number("lower_factor", "Lower limit of the 90% interval for this basin's factor.", 0),
        number("upper_factor", "Upper limit of that interval.", 0),
        _distribution,
        _series,
        _group_id,
        text("note", "Where it came from, and what to bear in mind."),
    ],
)
