"""Most formats are a table under a preamble. A `TableFormat` declares one, and reads it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from warehouse.readers.agencies.common.channels import Channel, Format
from warehouse.readers.agencies.common.headers import Header, described, last_rows
from warehouse.readers.agencies.common.layouts import Layout, Table, bracketed
from warehouse.readers.agencies.common.stamps import Stamped, Stamps
from warehouse.readers.contents import Contents
from warehouse.readers.sheets.source import Source


@dataclass(frozen=True)
class Column:
    """Without a `unit`, that in the heading's brackets holds. `codes` names the column of those.

    The other fields are those of `Channel`.
    """

    name: str
    variable: str | None
    unit: str | None = None
    codes: str = ""
    stamped: Stamped = ""
    closes_totals: bool = False
    alias: str = ""
    station: str = ""


@dataclass(frozen=True, kw_only=True)
class TableFormat(Layout, Format):
    """`prepare` turns the table as written into one with a row for each time.

    `station` and `facts` name columns or entries of the preamble. A file that names no station
    is called by its own name. A column that is not declared is read if the settings name it.
    """

    prepare: Callable[[Table], Table] = lambda table: table
    times: Callable[[Table], Stamps]
    columns: Sequence[Column] | Callable[[Table], Sequence[Column]]
    station: str = ""
    facts: Mapping[str, str] = field(default_factory=dict)
    note: str = ""

    def read(self, source: Source) -> Contents:
        table = self.prepare(self.table(source))
        notes = filter(None, [self.note])
        return self.contents(source, self.channels(table), self._headers(table), notes)

    def channels(self, table: Table) -> list[Channel]:
        times, stations = self.times(table), self._stations(table)
        declared = self.columns(table) if callable(self.columns) else self.columns
        columns = {name: column for column in declared if (name := table.heading(column.name))}
        if self.rivals != "ask":
            columns |= {name: Column(name, None) for name in table.cells if name not in columns}
        return [
            Channel(
                name=name,
                alias=column.alias,
                variable=column.variable,
                unit=bracketed(name) if column.unit is None else column.unit,
                cells=table.cells[name],
                station=column.station or stations,
                stamps=times,
                codes=table[column.codes] if table.heading(column.codes) else None,
                stamped=column.stamped,
                closes_totals=column.closes_totals,
            )
            for name, column in columns.items()
        ]

    def _stations(self, table: Table) -> str | pd.Series:
        if not table.heading(self.station):
            return table.entry(self.station) or table.source.stem
        stations = table[self.station]
        return stations.iloc[0] if stations.nunique() == 1 and stations.iloc[0] else stations

    def _headers(self, table: Table) -> dict[str, Header]:
        if not self.facts:
            return {}
        facts = pd.DataFrame({fact: table[name] for fact, name in self.facts.items()})
        rows = last_rows(facts, pd.Series(self._stations(table), facts.index))
        return {station: described(row) for station, row in rows.items()}
