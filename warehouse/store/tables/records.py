"""Station records: as read, as used, and what was wrong with them."""

from warehouse.store.columns import BASIN_ID, SOURCE_FILE, STATION_ID, VARIABLE
from warehouse.store.declare import boolean, date, integer, number, table, text, timestamp

_SERIES = [
    STATION_ID,
    VARIABLE,
    text("resolution", "day or hour; for peaks, annual, partial or historical."),
]
_TIME = timestamp("time", "The day or hour of the value.")
_VALUE = number("value", "In the unit that ends the variable's name.")
_AGENCY_FLAG = text("agency_flag", "The agency's own quality code.").or_null("if it gave none")
_FLAG = text("flag", "What Floodmark found; see quality_issues.").or_null("when clean")
_OF_PEAKS = [
    text(
        "date_precision",
        "month or year, if a date is only the start of one; hour_end, if a time closes its hour.",
    ).or_null("otherwise"),
    number("lower_m3s", "Least that a peak can have been.").or_null("if not given"),
    number(
        "upper_m3s", "Most that a peak can have been; for an hour of flow, its highest finer value."
    ).or_null("if not given"),
]

source_files = table(
    "source_files",
    "The files of records and peaks, as they were last read.",
    key=[SOURCE_FILE],
    columns=[
        text("format", "What it was recognised as."),
        text("notes", "How it was understood.").or_null("if there is nothing to say"),
        text("sha256", "Of the file's bytes, as sha256sum prints it.").or_null(
            "if they could not be read for it"
        ),
        text("fingerprint", "Digest of the content and of how it was read.").hidden(),
    ],
)

file_headers = table(
    "file_headers",
    "What agencies' files say of their stations.",
    key=[STATION_ID, SOURCE_FILE],
    columns=[text("says", "Name, place and descriptors, as JSON.")],
    kept=True,
    is_shown=False,
)

peak_thresholds = table(
    "peak_thresholds",
    "Spans of years in which every flood above a threshold is listed.",
    key=[STATION_ID, integer("from_year", "First year of the span."), SOURCE_FILE],
    columns=[
        integer("to_year", "Last year of the span."),
        number("threshold_m3s", "The instantaneous peak above which floods are known."),
    ],
    kept=True,
)

readings = table(
    "readings",
    "Every value of every file, as last read, repeats and disagreements included.",
    key=[*_SERIES, _TIME, SOURCE_FILE],
    columns=[_VALUE.or_null("for a sentinel"), _FLAG, _AGENCY_FLAG, *_OF_PEAKS],
    kept=True,
    is_shown=False,
)

checked_stations = table(
    "checked_stations",
    "The stations whose checks are up to date.",
    key=[
        text("asset", "The asset that checked."),
        STATION_ID.or_null("for the checks across stations"),
    ],
    columns=[text("fingerprint", "Digest of what was checked, and how.")],
    is_shown=False,
)

observations = table(
    "observations",
    "One value for each station, variable and time. Missing values have no row.",
    key=[*_SERIES, _TIME],
    columns=[
        _VALUE,
        boolean("is_used", "False for a value that is kept but takes part in nothing."),
        _FLAG,
        _AGENCY_FLAG,
        *_OF_PEAKS,
        SOURCE_FILE,
    ],
    kept=True,
    is_shown=False,
)

reading_blocks, observation_blocks = (
    table(
        f"{noun}_blocks",
        f"What each calendar year of each series holds in the {noun}s.",
        key=[SOURCE_FILE, *_SERIES, integer("year", "The calendar year.")],
        columns=[
            integer("row_count", "Its rows.", 1),
            text("digest", "Of its rows, in any order."),
            integer("usable_count", f"Its rows that {usable}.", 0),
            timestamp("first_usable", "The earliest of those.").or_null("if it has none"),
            timestamp("last_usable", "The latest of those.").or_null("if it has none"),
        ],
        is_shown=False,
    )
    for noun, usable in (("reading", "have a value"), ("observation", "are used"))
)

observation_revisions = table(
    "observation_revisions",
    "Every value that a later refresh changed or withdrew.",
    key=[*_SERIES, _TIME, timestamp("revised_at", "When the change was seen, in UTC.")],
    columns=[
        number("old_value", "The value before."),
        number("new_value", "The value after.").or_null("if it was withdrawn"),
        text("source_file", "The file of the new value, or of the withdrawn one."),
    ],
    kept=True,
)

quality_issues = table(
    "quality_issues",
    "What is wrong or doubtful in the study's files. Neighbouring days are grouped into spans; "
    "where one check finds many in a series, the closest are joined.",
    key=[],
    columns=[
        STATION_ID.or_null("for a fault of a whole file"),
        VARIABLE.or_null("for a fault of a whole file or station"),
        date("first_date", "First day concerned.", optional=True),
        date("last_date", "Last day concerned.", optional=True),
        text("check_name", "The check that found it; refused for an input that was set aside."),
        text("severity", "error: not used. warning: used, but look at it."),
        text("message", "What was found."),
        SOURCE_FILE.or_null("if no one file is at fault"),
        text("asset", "The asset that found it.").hidden(),
    ],
)


basin_products = table(
    "basin_products",
    "The outlooks and design floods that each basin has ever had.",
    key=[BASIN_ID, text("product", "As in basin_status.")],
    columns=[timestamp("lost_at", "When it was first missed, in UTC.").or_null("if it is there")],
    is_shown=False,
)


loaded_downloads = table(
    "loaded_downloads",
    "The files whose readings came from a download.",
    [SOURCE_FILE],
    [],
    is_shown=False,
)


rolling_windows = table(
    "rolling_windows",
    "How far each series of a rolling file has moved.",
    key=[SOURCE_FILE, STATION_ID, VARIABLE, text("resolution", "As in the readings.")],
    columns=[
        timestamp("first_time", "The latest start that its window has had."),
        text("settings", "The [[files]] settings with which it was last read, as JSON."),
    ],
    is_shown=False,
)
