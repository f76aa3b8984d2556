"""The warehouse's own bookkeeping: its refreshes, what they made, and its format."""

from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import boolean, integer, table, text, timestamp

_REFRESH_ID = integer("refresh_id", "Numbered from 1.")

refreshes = table(
    "refreshes",
    "Every refresh up to the one that published this file.",
    key=[_REFRESH_ID],
    columns=[
        timestamp("started_at", "In UTC."),
        timestamp("finished_at", "In UTC.").or_null("if it is unfinished"),
        text(
            "status",
            "published; partial, for a run of only some assets; failed; or unfinished, if it "
            "was killed, or has published its warnings ahead of the yearly tables.",
        ),
        text("reason", "Why it failed.").or_null("otherwise"),
        integer("revised_values", "Rows that observation_revisions gained.").or_null(
            "unless it was published"
        ),
        text("floodmark_version", "The release that ran."),
        text("code_digest", "Of that release's source."),
        text("library_versions", "Of Python and the main libraries, as JSON."),
        text("settings", "Those not at their defaults, as JSON. Of a download, only its path."),
        text("options", "Such as recalibrate, as JSON."),
    ],
    kept=True,
)

refresh_changes = table(
    "refresh_changes",
    "What each refresh changed since the publication before it.",
    key=[
        _REFRESH_ID,
        text(
            "kind", "file: of records, peaks or forecasts. basin: any of its tables. calibration."
        ),
        text("name", "The file's path, or the basin's id."),
    ],
    columns=[
        text("change", "added, changed or removed. After an upgrade, all files and basins change."),
        text("fingerprint", "Of its new state.").or_null("if it was removed").hidden(),
    ],
    kept=True,
)


_UNTOLD = "if the webhook is not told of this change"

alert_outbox = table(
    "alert_outbox",
    "Each change of a basin's level, as each entry of [[alerts]] saw it, and its message.",
    key=[integer("position", "The order in which they were noticed and are sent, from 1.")],
    columns=[
        text("webhook", "A digest of the entry's url."),
        BASIN_ID,
        text("warning_level", "The new level.").or_null("if it cannot be told"),
        boolean("is_open", "The webhook is owed word of the basin's next change."),
        timestamp("noticed_at", "In UTC."),
        text("alert_id", "The message's id.").or_null(_UNTOLD),
        text("message", "The JSON to post.").or_null(_UNTOLD),
        timestamp("sent_at", "When the webhook accepted it, in UTC.").or_null("until then"),
    ],
    kept=True,
    is_shown=False,
)


basin_status = table(
    "basin_status",
    "For each basin and product, whether it was made, and if not, why.",
    key=[BASIN_ID, text("product", "The name of a view.")],
    columns=[
        text("status", "done; skipped, for want of an input; or failed."),
        text("reason", "Why the product is absent.").or_null("when done"),
        timestamp(
            "computed_at",
            "When it was last computed, in UTC; for a regional product, last changed.",
        ),
        boolean("is_withheld", "It failed, or follows from something that did.").hidden(),
        boolean("is_shown", "The product is a view. Others are listed only if they fail.").hidden(),
        text("fingerprint", "Digest of all that it was computed from.", optional=True).hidden(),
    ],
)


warehouse_info = table(
    "warehouse_info",
    "One row about this file.",
    key=[integer("format_version", "Version of the stored records, calibrations and histories.")],
    columns=[
        text("floodmark_version", "The release that published it.", optional=True),
        timestamp("published_at", "When it was published, in UTC.", optional=True),
    ],
    kept=True,
)
