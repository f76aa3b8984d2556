"""Campbell Scientific's TOA5: a line on the logger, then names, units and kinds of processing.

A logger writes a row when its interval ends, so the row of 2 May at 00:00 sums up 1 May.
"""

import re
from dataclasses import replace

from warehouse import variables
from warehouse.readers.agencies.common.layouts import Table
from warehouse.readers.agencies.common.stamps import written
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.agencies.loggers.own_names import variable_named, words_of

_KEYS = ("TIMESTAMP", "RECORD")
_SAMPLE = "Smp"


def _prepared(table: Table) -> Table:
    """The rows of units and of processing join the preamble."""
    is_above = table["TIMESTAMP"].isin(["TS", ""])
    above = table.cells[is_above].head(2).to_numpy().tolist()
    if len(above) < 2 or not is_above.head(2).all():
        cause = "the lines of units and of processing do not follow the names"
        raise table.source.fault(3, cause, "Use the file as the logger wrote it.")
    return replace(table, preamble=above, cells=table.cells[~is_above])


def _column(name: str, unit: str, processing: str) -> Column:
    """Sampled rain may be a counter, and of other variables a total means nothing."""
    variable = variable_named(name, processing)
    usual = ("Tot",) if variable in variables.TOTALS else ("Avg", _SAMPLE, "Min", "Max")
    in_name = re.search(r"\b(mm|in|cm|m|ft|cfs|cms)\b|\bt?([cf])\b", words_of(name))
    return Column(
        name,
        variable if processing in usual else None,
        unit or (in_name[1] or in_name[2] if in_name else ""),
        stamped="" if processing == _SAMPLE else "end",
        closes_totals=True,
    )


def _columns(table: Table) -> list[Column]:
    """A mean comes before a sample of the same variable."""
    described = zip(table.cells, *table.preamble, strict=True)
    columns = [_column(*said) for said in described if said[0] not in _KEYS]
    averaged = {column.variable for column in columns if column.stamped}
    return [
        replace(column, variable=None)
        if column.variable in averaged and not column.stamped
        else column
        for column in columns
    ]


FORMATS = [
    TableFormat(
        name="Campbell TOA5",
        says=r'^"?TOA5"?[,;\t]',
        needs=["TIMESTAMP"],
        delimiters=",;\t",
        prepare=_prepared,
        times=lambda table: written(table.source, table["TIMESTAMP"], is_logger=True),
        columns=_columns,
        # The last two are the limits of the logger's short number format.
        missing=["NAN", "NaN", "INF", "-INF", "+INF", -7999, 7999],
        rivals="ask",
    )
]
