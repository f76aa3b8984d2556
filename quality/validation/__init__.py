"""Running whole suites with Great Expectations on the published file."""
