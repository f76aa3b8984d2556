"""Floodmark's suites and the user's, each with the way to read its rows."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection
from sqlalchemy import Table

from quality import invariants
from quality.suite import Rule, library
from quality.validation.batches import Reading
from warehouse.errors import InputError, suggestion
from warehouse.store.declare import conform
from warehouse.store.quoting import identifier

OURS = "floodmark"
# A mean or a quantile cannot be put together from batches, so its columns are read whole.
MOST_CELLS = 20_000_000
_IDENTIFYING = ("basin_id", "station_id", "variable", "date", "time", "source_file")
_OF_COLUMNS = re.compile(r"expect_table_column|expect_column_to_exist")
_OF_KEYS = ("expect_column_values_to_be_unique", "expect_compound_columns_to_be_unique")
_NOT_BY_ROW = re.compile(r"increasing|decreasing|z_scores|_type")
_VIEWS = "SELECT view_name FROM duckdb_views() WHERE NOT internal AND schema_name = 'main'"
_NOTES = (
    "Written by `floodmark validate` from the table's declaration; changes here are overwritten. "
    "A column whose name is a demand is computed from the others before the suite runs."
)


@dataclass(frozen=True)
class Plan:
    suite: Any
    view: str
    readings: dict[Reading, list[Any]]
    """Each way in which the rows are read, with the expectations that take them so."""
    identifying: Sequence[str] = _IDENTIFYING
    prepare: Callable[[pd.DataFrame], pd.DataFrame] = field(default=lambda frame: frame)


def of_table(
    table: Table,
    reading: Reading,
    rules: Sequence[Rule],
    physics: Sequence[invariants.Invariant] = (),
) -> Plan:
    def prepare(frame: pd.DataFrame) -> pd.DataFrame:
        if absent := [column.name for column in table.columns if column.name not in frame]:
            raise LookupError(f"it has no column {', '.join(absent)}.")
        rows = conform(table, frame)
        return invariants.measured(table, physics, rows.assign(basin_id=rows.get("basin_id")))

    suite = library().ExpectationSuite(f"{OURS}.{table.name}", notes=[table.comment, _NOTES])
    suite.expectations = [rule.expectation() for rule in rules]
    named = [*table.info["key"], *(name for name in _IDENTIFYING if name in table.columns)]
    return Plan(suite, table.name, {reading: suite.expectations}, [*dict.fromkeys(named)], prepare)


def of_user(path: Path, name: str, file: str, connection: DuckDBPyConnection) -> Plan:
    """A suite is for the view that its name starts with."""
    view, views = name.split(".")[0], [view for (view,) in connection.sql(_VIEWS).fetchall()]
    if view not in views:
        remedy = f"Name the suite after its view.{suggestion(view, views)}"
        raise InputError(file, None, f"the published file has no view '{view}'", remedy)
    suite = library().ExpectationSuite(name)
    suite.expectations = _expectations(path, file)
    source = f"main.{identifier(view)}"
    columns = connection.sql(f"FROM {source}").columns
    [(rows,)] = connection.sql(f"SELECT count(*) FROM {source}").fetchall()
    readings: dict[Reading, list[Any]] = {}
    for expectation in suite.expectations:
        reading, held = _reading(expectation, source, columns)
        if held * rows > MOST_CELLS:
            cause = f"{expectation.expectation_type} needs all {rows:,} rows of {view} at once"
            raise InputError(file, None, cause, "Put it on a smaller view of your own in sql/.")
        readings.setdefault(reading, []).append(expectation)
    return Plan(suite, view, readings)


def _expectations(path: Path, file: str) -> list[Any]:
    """Read one by one, since the library passes over those that it does not know."""
    try:
        entries = json.loads(path.read_bytes())["expectations"]
        numbered = list(enumerate(entries, 1))
    except json.JSONDecodeError as error:
        raise InputError(file, error.lineno, f"it is not JSON ({error.msg})", "Mend it.") from None
    except (OSError, ValueError, KeyError, TypeError) as error:
        remedy = 'A suite is a JSON object with a list of "expectations".'
        raise InputError(file, None, f"it cannot be read as a suite ({error})", remedy) from None
    configuration = library().expectations.expectation_configuration.ExpectationConfiguration
    found = []
    for number, entry in numbered:
        try:
            found.append(configuration(**entry).to_domain_obj())
        except Exception as error:  # the library has no one class for these
            cause = f"expectation {number} is not valid ({' '.join(str(error).split())})"
            raise InputError(file, None, cause, 'Correct its "type" or "kwargs".') from None
    return found


def _reading(expectation: Any, source: str, columns: Sequence[str]) -> tuple[Reading, int]:
    """How to read its rows, and the number of columns that must be held whole."""
    kind, arguments = (
        expectation.expectation_type,
        expectation.configuration.to_json_dict()["kwargs"],
    )
    if _OF_COLUMNS.match(kind):
        return Reading(f"(FROM {source} LIMIT 0)"), 0
    if kind in _OF_KEYS:
        key = arguments.get("column_list") or [arguments["column"]]
        return Reading(source, tuple(name for name in key if name in columns)), 0
    if hasattr(expectation, "map_metric") and not _NOT_BY_ROW.search(kind):
        return Reading(source), 0
    text = json.dumps(arguments, ensure_ascii=False)
    named = [name for name in columns if re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text)]
    chosen = ", ".join(map(identifier, named)) or "true"
    return Reading(f"(SELECT {chosen} FROM {source})", is_whole=True), len(named)
