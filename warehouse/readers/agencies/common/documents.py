"""The JSON answers of web services, as cells."""

import json
from collections.abc import Sequence
from typing import Any

import pandas as pd

from warehouse.readers.sheets.source import Source

FIRST_PAGE = "The service has a further page of values, which this file does not hold."


def mentions(source: Source, *words: str) -> bool:
    """Whether it is JSON, with all these near its start."""
    return source.head.lstrip().startswith("{") and all(word in source.head for word in words)


def parsed(source: Source) -> dict[str, Any]:
    try:
        return json.loads(source.text)
    except json.JSONDecodeError as error:
        cause = "the JSON is cut short or damaged"
        raise source.fault(error.lineno, cause, "Fetch the file again.") from None


def objects(source: Source, listed: Any) -> list[dict[str, Any]]:
    if not isinstance(listed, list) or not all(isinstance(item, dict) for item in listed):
        raise source.fault(None, "it holds no list of values", "Fetch the file again.")
    return listed


def items(source: Source, listed: Any, names: Sequence[str]) -> pd.DataFrame:
    """One row an object. A name with dots reaches into nested ones."""
    rows = [[text(item, name) for name in names] for item in objects(source, listed)]
    places = [f"item {number + 1}" for number in range(len(rows))]
    return pd.DataFrame(rows, index=places, columns=names, dtype="str")


def within(item: Any, name: str) -> Any:
    """What a name with dots leads to. On the way, a list stands for its first element."""
    for key in name.split("."):
        item = next(iter(item), None) if isinstance(item, list) else item
        item = item.get(key) if isinstance(item, dict) else item
    return item


def text(item: Any, name: str) -> str:
    item = within(item, name)
    if isinstance(item, list):
        return ",".join(map(str, item))
    return "" if item is None else str(item).strip()
