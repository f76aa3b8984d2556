"""Creating the tables, and bringing an older warehouse up to date."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from duckdb_sqlalchemy import Dialect
from sqlalchemy import Table
from sqlalchemy.schema import CreateTable

from warehouse import shipped
from warehouse.errors import StudyError
from warehouse.store import tables
from warehouse.store.database import Database
from warehouse.store.declare import conform
from warehouse.store.quoting import identifier

MIGRATIONS = shipped.SQL / "migrations"
_DIALECT = Dialect()
# Their further columns are the user's, and each refresh writes them anew.
_OPEN_ENDED = (tables.stations, tables.basins)


def format_version() -> int:
    return max(_migrations(), default=1)


def refuse_newer(version: int, path: Path) -> None:
    if version > format_version():
        raise StudyError(
            f"{path} has format version {version}, and this release reads up to "
            f"{format_version()}. Upgrade Floodmark; the file was not changed."
        )


def prepare(database: Database, declared: Mapping[str, Table]) -> None:
    """Migrate the kept tables, and rebuild any other whose declaration has changed."""
    with database.transaction():
        database.rows("CREATE SCHEMA IF NOT EXISTS store")
        if _stored_columns(database):
            _migrate(database)
        stored, emptied = _stored_columns(database), []
        for table in declared.values():
            columns = stored.pop(table.name, None)
            if columns is None or not (table.info["kept"] or _matches(table, columns)):
                _create(database, table)
                emptied.append(table.name)
        for name in stored:
            database.rows(f"DROP TABLE store.{identifier(name)}")
        database.delete(tables.basin_status, product=[*emptied, *stored])
        database.replace(
            tables.warehouse_info, pd.DataFrame({"format_version": [format_version()]})
        )


def rewrite(database: Database, table: Table, frame: pd.DataFrame) -> None:
    """Replace an open-ended table by a frame that may have further columns."""
    _create(database, table)
    own = frame.drop(columns=table.columns.keys()).reset_index(drop=True)
    for name, values in own.items():
        kind = "DOUBLE" if values.dtype.kind == "f" else "TEXT"
        database.rows(f"ALTER TABLE {table.fullname} ADD COLUMN {identifier(name)} {kind}")
    database.insert_as_is(table, conform(table, frame).join(own))


def _migrations() -> dict[int, Path]:
    """Each file is named after the version that it leads to, as in 0002_peaks.sql."""
    return {int(path.name[:4]): path for path in sorted(MIGRATIONS.glob("*.sql"))}


def _migrate(database: Database) -> None:
    [(version,)] = database.rows("SELECT format_version FROM store.warehouse_info")
    refuse_newer(version, database.path)
    for target, path in _migrations().items():
        if target > version:
            database.rows(path.read_text(encoding="utf-8"))


def _create(database: Database, table: Table) -> None:
    database.rows(f"DROP TABLE IF EXISTS {table.fullname}")
    database.rows(str(CreateTable(table).compile(dialect=_DIALECT)))


def _stored_columns(database: Database) -> dict[str, list[str]]:
    return dict(
        database.rows(
            "SELECT table_name, list(column_name ORDER BY column_index) FROM duckdb_columns() "
            "WHERE schema_name = 'store' GROUP BY table_name"
        )
    )


def _matches(table: Table, columns: list[str]) -> bool:
    declared = table.columns.keys()
    return declared == (columns[: len(declared)] if table in _OPEN_ENDED else columns)
