"""Long series that were read for one table, kept at hand for the next ones."""

import pyarrow as pa

from .inputs import Query

MOST_BYTES = 600_000_000


class Shelf:
    """The query that was asked for longest ago makes room. One too large is kept in part."""

    def __init__(self) -> None:
        self._rows: dict[Query, dict[str, pa.Table]] = {}
        self._bytes: dict[Query, int] = {}

    def get(self, query: Query) -> dict[str, pa.Table]:
        """By basin."""
        self._rows[query] = self._rows.pop(query, {})
        return self._rows[query]

    def put(self, query: Query, rows: dict[str, pa.Table]) -> None:
        size, kept = sum(part.get_total_buffer_size() for part in rows.values()), self.get(query)
        while sum(self._bytes.values()) + size > MOST_BYTES:
            if (oldest := next(iter(self._rows))) == query:
                return
            self._drop(oldest)
        kept |= rows
        self._bytes[query] = self._bytes.get(query, 0) + size

    def forget(self, table: str | None = None) -> None:
        """What follows from a table, or all."""
        for query in [q for q in self._rows if table is None or table in q.sources]:
            self._drop(query)

    def _drop(self, query: Query) -> None:
        del self._rows[query]
        self._bytes.pop(query, None)
