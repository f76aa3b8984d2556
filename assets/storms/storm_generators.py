"""What storms are drawn from: shapes in time, and a distribution of their totals."""

import numpy as np
import pandas as pd

from warehouse import variables
from warehouse.hydrology.base import NotApplicable
from warehouse.hydrology.frequency import fitting, maxima
from warehouse.hydrology.storms import floods, generator
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import integer, number, text, timestamp
from warehouse.study.settings.floods import FrequencySettings
from warehouse.study.settings.sections import CalendarSettings, StormSettings

from ..mechanism.asset import per_basin
from ..mechanism.columns import days, floats
from ..weather.quality_issues import UnbalancedSpells, within
from .event_models import HourlyRecords


@per_basin(
    "Beta densities fitted to the hours of the basin's own storms.",
    key=[BASIN_ID, timestamp("end_time", "Last of the storm's 24 hours.")],
    columns=[
        number("rain_mm", "Its total.", 0),
        number("alpha", "Larger if the rain comes late.", 0),
        number("beta", "Larger if it comes early.", 0),
    ],
)
def storm_shapes(hourly_records: HourlyRecords, hourly_floods: pd.DataFrame | None) -> pd.DataFrame:
    """The 24 hours of rain up to each hourly flood; without hourly flow, the deepest storms."""
    rain = hourly_records[hourly_records.variable == variables.RAIN].set_index("time").value
    if rain.empty:
        raise NotApplicable("there is no hourly rain, so the paper's shapes for Kraków serve")
    rain = rain.asfreq("h")
    totals = maxima.running_totals(floats(rain), generator.HOURS)
    peaks = None if hourly_floods is None else rain.index.searchsorted(hourly_floods.peak_time)
    ends = floods.storm_ends(totals, rain.count(), peaks)
    alpha, beta = generator.fit_shapes(
        floats(rain)[np.add.outer(ends, range(1 - generator.HOURS, 1))]
    ).T
    return pd.DataFrame(
        {"end_time": rain.index[ends], "rain_mm": totals[ends], "alpha": alpha, "beta": beta}
    )


@per_basin(
    "The Weibull distribution of annual maximum daily rain from which storms are drawn.",
    key=[BASIN_ID],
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
def storm_generators(
    event_models: pd.DataFrame,
    basin_rainfall: pd.DataFrame,
    unbalanced_spells: UnbalancedSpells,
    calendar: CalendarSettings,
    frequency: FrequencySettings,
    settings: StormSettings,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Made only where there is an event model. Rain that the river never saw is left out."""
    dates = basin_rainfall.date
    rain = basin_rainfall.precipitation_mm.mask(within(dates, unbalanced_spells))
    years = maxima.annual_maxima(days(dates), floats(rain), calendar.year_start_month)
    totals = np.array([year.value for year in years if year.reason is None and year.value > 0])
    fitting.require_enough(totals, frequency.fewest_years)
    method, curve = generator.fit_totals(totals)
    row = dict(zip(("location", "scale", "shape"), curve.parameters, strict=True))
    drawn = {"storms": settings.count, "seed": rng.integers(2**31)}
    return pd.DataFrame([row | drawn | {"years": len(totals), "method": method}])
