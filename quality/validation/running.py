"""Running a suite batch by batch, and adding the results up to that of the whole view."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection

from quality.suite import library, validate
from quality.validation.batches import frames
from quality.validation.suites import Plan

MOST_LISTED = 20
ROWS = "partial_unexpected_index_list"
_BATCH = ("active_batch_definition", "batch_spec")
_VALUES = "partial_unexpected_list"


def run(plan: Plan, connection: DuckDBPyConnection, meta: dict[str, Any]) -> Any:
    """The library's result for the suite."""
    parts: dict[str, list[Any]] = {}
    for reading, expectations in plan.readings.items():
        for frame in map(plan.prepare, frames(connection, reading)):
            found = validate(expectations, frame, result_format="SUMMARY")
            for name, result in {_name(result): result for result in found}.items():
                # As plain numbers, since the library's renderers fail on numpy's.
                result.result = json.loads(json.dumps(result.to_json_dict()["result"]))
                _identify_rows(result, frame, plan.identifying)
                parts.setdefault(name, []).append(result)
    results = [_added(of_batches) for of_batches in parts.values()]
    passed = sum(bool(result.success) for result in results)
    return library().core.ExpectationSuiteValidationResult(
        success=passed == len(results),
        results=results,
        suite_name=plan.suite.name,
        statistics={
            "evaluated_expectations": len(results),
            "successful_expectations": passed,
            "unsuccessful_expectations": len(results) - passed,
            "success_percent": _percent(passed, len(results)),
        },
        meta=meta | {name: {"data_asset_name": plan.view} for name in _BATCH},
    )


def fault(result: Any) -> str | None:
    """Why an expectation could not be run, if it could not."""
    info = result.exception_info or {}
    entries = [info] if "raised_exception" in info else info.values()
    return next((e["exception_message"] for e in entries if e["raised_exception"]), None)


def _name(result: Any) -> str:
    return json.dumps(result.expectation_config.to_json_dict(), sort_keys=True)


def _identify_rows(result: Any, frame: pd.DataFrame, identifying: Sequence[str]) -> None:
    """A position in a batch tells nobody anything, so each row is given by its key."""
    if not (positions := result.result.get(ROWS)):
        return
    arguments = result.expectation_config.kwargs
    checked = [arguments[name] for name in ("column", "column_A", "column_B") if name in arguments]
    checked += arguments.get("column_list", [])
    key = [name for name in identifying if name in frame and name not in checked]
    rows = frame.loc[positions, key + checked].astype(object)
    plain = rows.where(rows.notna(), None).to_dict("records")
    result.result[ROWS] = [{name: _plain(value) for name, value in row.items()} for row in plain]
    result.result["unexpected_index_column_names"] = key


def _plain(value: object) -> object:
    if value is None or isinstance(value, str | int | float):
        return value
    return str(value).removesuffix(" 00:00:00")


def _added(parts: list[Any]) -> Any:
    first = next((part for part in parts if not part.success), parts[0])
    if len(parts) == 1 or not all("unexpected_count" in part.result for part in parts):
        return next(filter(fault, parts), first)
    rows, wrong, missing = (
        sum(part.result.get(f"{name}_count") or 0 for part in parts)
        for name in ("element", "unexpected", "missing")
    )
    listed = {
        name: [item for part in parts for item in part.result.get(name, [])][:MOST_LISTED]
        for name in (_VALUES, ROWS)
    }
    given, counts = rows - missing, Counter[str]()
    for entry in (e for part in parts for e in part.result.get("partial_unexpected_counts", [])):
        counts[json.dumps(entry.get("value"), default=str)] += entry.get("count", 0)
    totals = {
        "element_count": rows,
        "unexpected_count": wrong,
        "missing_count": missing,
        "missing_percent": _percent(missing, rows),
        "unexpected_percent": _percent(wrong, given),
        "unexpected_percent_nonmissing": _percent(wrong, given),
        "unexpected_percent_total": _percent(wrong, rows),
        "partial_unexpected_counts": [
            {"value": json.loads(value), "count": n} for value, n in counts.most_common(MOST_LISTED)
        ],
    } | listed
    known = {name: value for part in parts for name, value in part.result.items()}
    first.result = {name: totals.get(name, value) for name, value in known.items()}
    mostly = first.expectation_config.kwargs.get("mostly", 1)
    first.success = not given or (given - wrong) / given >= mostly
    return first


def _percent(part: int, whole: int) -> float | None:
    return 100 * part / whole if whole else None
