"""The subjects, each of which uses only those before it."""

SUBJECTS = (
    "records", "weather", "runoff", "frequency", "warning", "regional", "storms", "index_flood",
    "design", "publish",
)  # fmt: skip
