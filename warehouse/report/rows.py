"""Reading views as small named tuples: a frame for each basin and view would cost more than
drawing the page."""

from collections import defaultdict, namedtuple
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from warehouse.store.quoting import literal

Row = Any
Rows = Mapping[str, list[Row]]
"""What a page is drawn from, by the name of the query."""
Packed = dict[str, tuple[tuple[str, ...], list[tuple[Any, ...]]]]
"""The same as columns' names and plain tuples, which can be sent to a worker."""


class Digest(NamedTuple):
    rows: int
    content: int


def fetch(connection: DuckDBPyConnection, sql: str) -> list[Row]:
    result = connection.execute(sql)
    return list(map(_kind(_columns(result))._make, result.fetchall()))


def unpacked(packed: Packed) -> Rows:
    return {name: list(map(_kind(names)._make, rows)) for name, (names, rows) in packed.items()}


@cache
def _kind(columns: tuple[str, ...]) -> Any:
    return namedtuple("Row", columns)


def _columns(result: DuckDBPyConnection) -> tuple[str, ...]:
    return tuple(column[0] for column in result.description)


def held(
    connection: DuckDBPyConnection, queries: Mapping[str, str], names: Iterable[str]
) -> dict[str, str]:
    """The same queries, of which those named are run now and then only looked up."""
    for name in (names := list(names)):
        connection.execute(f"CREATE OR REPLACE TEMP TABLE held_{name} AS {queries[name]}")
    return {**queries, **{name: f"FROM held_{name}" for name in names}}


def digests(
    connection: DuckDBPyConnection, queries: Mapping[str, str]
) -> dict[str, dict[str, Digest]]:
    """For each basin, a digest of its rows in each query that has any."""
    found: dict[str, dict[str, Digest]] = defaultdict(dict)
    for name, sql in queries.items():
        summed = f"SELECT basin_id, count(*), sum(hash(one)) FROM ({sql}) AS one GROUP BY 1"
        for basin_id, *digest in connection.execute(summed).fetchall():
            found[basin_id][name] = Digest(*digest)
    return found


def of_basins(
    connection: DuckDBPyConnection,
    queries: Mapping[str, str],
    wanted: Mapping[str, Container[str]],
    series: Container[str],
) -> dict[str, Packed]:
    """Each basin's rows in the queries that it wants, sorted by their columns.

    A query among `series` gives a basin one row of arrays.
    """
    found: dict[str, Packed] = {b: {name: ((), []) for name in queries} for b in wanted}
    for name, sql in queries.items():
        if listed := ", ".join(literal(b) for b in wanted if name in wanted[b]):
            order, split = ("1, 2", _as_arrays) if name in series else ("ALL", _as_tuples)
            chosen = f"FROM ({sql}) WHERE basin_id IN ({listed}) ORDER BY {order}"
            columns = _columns(result := connection.execute(chosen))
            for basin_id, own in split(result, columns):
                found[basin_id][name] = columns, own
    return found


def _as_tuples(result: DuckDBPyConnection, columns: Sequence[str]) -> Iterator[tuple[str, Any]]:
    basin_of = itemgetter(columns.index("basin_id"))
    for basin_id, own in groupby(sorted(result.fetchall(), key=basin_of), basin_of):
        yield basin_id, list(own)


def _as_arrays(result: DuckDBPyConnection, columns: Sequence[str]) -> Iterator[tuple[str, Any]]:
    """The first column is basin_id. NULL becomes NaN."""
    ids, *others = result.to_arrow_table().columns
    runs = ids.value_counts()  # in the order of their first rows
    ends = np.cumsum(runs.field("counts").to_numpy())[:-1]
    parts = (np.split(column.to_numpy(), ends) for column in others)
    for row in zip(runs.field("values").to_pylist(), *parts, strict=True):
        yield row[0], [row]


def where(rows: Iterable[Row], **wanted: object) -> list[Row]:
    found = list(rows)
    for key, value in wanted.items():
        found = [row for row in found if getattr(row, key) == value]
    return found


def first(rows: Iterable[Row], **wanted: object) -> Row | None:
    return next(iter(where(rows, **wanted)), None)


def grouped(rows: Iterable[Row], column: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, column)].append(row)
    return dict(groups)


def values(rows: Iterable[Row], column: str) -> list[Any]:
    return list(map(attrgetter(column), rows))
