"""Reading a view in batches of bounded size, cut so that no expectation can tell."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from warehouse.store.quoting import identifier

BATCH_ROWS = 250_000
_GROUP = "__group"


@dataclass(frozen=True)
class Reading:
    """Rows that agree in the columns `together` stay in one batch, and so do repeats of a key."""

    source: str
    together: tuple[str, ...] = ()
    then_by: tuple[str, ...] = ()
    is_whole: bool = False


def frames(connection: DuckDBPyConnection, reading: Reading) -> Iterator[pd.DataFrame]:
    """At least one, which may be empty. DuckDB sorts on disk if it must."""
    group = f"hash({_listed(reading.together)})" if reading.together else "0"
    order = _listed((*reading.together, *reading.then_by))
    sql = f"SELECT *, {group} AS {_GROUP} FROM {reading.source} {order and f'ORDER BY {order}'}"
    reader = connection.execute(sql).to_arrow_reader(BATCH_ROWS)
    held = reader.schema.empty_table()
    for batch in reader:
        if len(held) and not reading.is_whole:
            groups = held[_GROUP].to_numpy()
            ends = (
                np.flatnonzero(groups[1:] != groups[:-1]) + 1 if reading.together else [len(held)]
            )
            if len(ends):  # the last group may go on in the next batch
                yield _frame(held[: ends[-1]])
                held = held[ends[-1] :]
        held = pa.concat_tables([held, pa.Table.from_batches([batch])])
    yield _frame(held)


def _frame(rows: pa.Table) -> pd.DataFrame:
    return rows.drop_columns(_GROUP).to_pandas(date_as_object=False)


def _listed(columns: Sequence[str]) -> str:
    return ", ".join(map(identifier, columns))
