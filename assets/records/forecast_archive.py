"""Every sound forecast ever read, since a download replaces its file each morning."""

from typing import Annotated

import pandas as pd

from warehouse.hydrology.weather.gaps import LONGEST_BRIDGED_RAIN_DAYS
from warehouse.readers.forecasts.issues import ISSUE
from warehouse.store.columns import BASIN_ID, DAY, SOURCE_FILE
from warehouse.store.database import Database
from warehouse.store.declare import conform, number, table, timestamp

from ..mechanism.inputs import Query

ISSUED = "When the weather forecast was issued; in UTC if its file gave an offset."
DAY_SHARE = number("day_share", "The share of the day that the rain covers; 1 if whole.", 0, 1)

ARCHIVE = table(
    "forecast_archive",
    "Every sound weather forecast that was ever read. It outlives its file.",
    key=[BASIN_ID, timestamp("issued", ISSUED), DAY],
    columns=[
        number("precipitation_mm", "The members' mean, before any model correction.", 0),
        number("highest_mm", "The rain of that day's wettest member.", 0),
        number("temperature_c", "The members' daily mean.").or_null("if not given"),
        DAY_SHARE,
        SOURCE_FILE,
    ],
    kept=True,
)

# Loaded with the forecasts, so it has no asset of its own.
ForecastArchive = Annotated[
    pd.DataFrame, Query(ARCHIVE.fullname, ("basin_id", "issued", "date"), ("forecasts",))
]

# A file's issues move forward. So if one has given way to a new one for the same days, which is
# earlier or has the same weather, then its time was mistyped.
_WITHDRAW_MISTYPED = """
WITH issues AS (
    SELECT is_read, basin_id, issued, source_file, list(date ORDER BY date) AS days,
        list((precipitation_mm, temperature_c) ORDER BY date) AS weather
    FROM (
        SELECT true AS is_read, * FROM incoming UNION ALL
        SELECT false, * FROM store.forecast_archive
        WHERE source_file IN (SELECT source_file FROM incoming)
    ) GROUP BY ALL
),
new AS (
    FROM issues AS i ANTI JOIN store.forecast_archive USING (basin_id, issued) WHERE is_read
),
gone AS (
    FROM issues AS i ANTI JOIN store.forecast_files AS f
        ON (f.named_basin, f.issued) = (i.basin_id, i.issued)
    WHERE NOT is_read
)
DELETE FROM store.forecast_archive WHERE (basin_id, issued) IN (
    SELECT (basin_id, gone.issued) FROM gone JOIN new USING (basin_id, source_file, days)
    WHERE gone.issued > new.issued OR gone.weather = new.weather
)
"""
_WITHDRAW_READ_AGAIN = """
DELETE FROM store.forecast_archive AS a USING (SELECT DISTINCT basin_id, issued FROM incoming) AS i
WHERE a.basin_id = i.basin_id AND a.issued = i.issued
"""
_DAYS_BEFORE = f"""
SELECT DISTINCT ON (basin_id, a.date) a.* EXCLUDE (issued, highest_mm)
FROM store.forecast_archive AS a JOIN firsts AS f USING (basin_id)
WHERE a.issued < f.issued AND f.date::DATE - a.date BETWEEN 1 AND {LONGEST_BRIDGED_RAIN_DAYS}
ORDER BY basin_id, a.date, a.day_share DESC, a.issued DESC
"""


def summary(rows: pd.DataFrame) -> pd.DataFrame:
    """The archive's rows for those of the members."""
    days = rows.sort_values("member").groupby([*ISSUE, "date"], as_index=False)
    return days.agg(
        precipitation_mm=("precipitation_mm", "mean"),
        highest_mm=("precipitation_mm", "max"),
        temperature_c=("temperature_c", "mean"),
        day_share=("day_share", "min"),
        source_file=("source_file", "last"),
    )


def keep(database: Database, days: pd.DataFrame) -> None:
    """Adds or replaces these issues. The index of files must be up to date."""
    if days.empty:
        return
    with database.visible(conform(ARCHIVE, days), "incoming"):
        database.rows(_WITHDRAW_MISTYPED)
        database.rows(_WITHDRAW_READ_AGAIN)
    database.insert(ARCHIVE, days)


def with_days_before(database: Database, latest: pd.DataFrame) -> pd.DataFrame:
    """A record lags, so each member gets the days before it, as earlier issues expected them."""
    firsts = latest.sort_values("date").drop_duplicates(["basin_id", "member"])
    with database.visible(firsts.drop_duplicates("basin_id")[[*ISSUE, "date"]], "firsts"):
        days = database.frame(_DAYS_BEFORE).merge(
            firsts[[*ISSUE, "member", "date", "doubt"]].rename(columns={"date": "first_date"})
        )
    # Only those that adjoin the forecast.
    place = days.groupby(["basin_id", "member"]).date.rank(ascending=False)
    days = days[(days.first_date - days.date).dt.days == place]
    return pd.concat([latest.assign(is_earlier=False), days.assign(is_earlier=True)])
