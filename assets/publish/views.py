"""The views and macros that are no table's own, as assets of the graph."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from warehouse.store import views

from ..mechanism.asset import Asset
from ..subjects import SUBJECTS

_READS = re.compile(r"(?:\bstore\.|\bFROM\s+|\bJOIN\s+)(?!store\.)(\w+)")
_COMMENT = re.compile(r"COMMENT ON (?:VIEW|MACRO(?: TABLE)?) \w+ IS\s+((?:'[^']*'\s*)+)")


class View(NamedTuple):
    name: str
    subject: str
    description: str
    after: list[str]


def reading(tables: Mapping[str, Asset]) -> list[View]:
    """Those that read any of these tables, and do not stand for one of them."""
    found = []
    for name, path in (views.files("views") | views.files("macros")).items():
        if name in tables:
            continue
        text = views.written(path)
        comment = "".join(_COMMENT.findall(text)[:1]).strip()[1:-1].replace("''", "'")
        if after := sorted(set(_READS.findall(text)).intersection(tables)):
            # No earlier than its tables, or the graph of the groups would have a loop.
            subjects = (path.parent.name, *(tables[table].subject for table in after))
            found.append(
                View(name, max(subjects, key=SUBJECTS.index), re.sub(r"'\s+'", "", comment), after)
            )
    return found
