"""A study's own Dagster instance: Dagster's default SQLite files, in .floodmark/dagster."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import dagster as dg
from dagster._core.storage.event_log import SqliteEventLogStorage
from dagster._core.storage.sqlite_storage import DagsterSqliteStorage
from sqlalchemy import Connection, NullPool, create_engine

from warehouse.study import dagster_home
from warehouse.study.folder import Folder

from ..served import served_study

_BUSY_SECONDS = 30


def own_instance(folder: Folder) -> dg.DagsterInstance:
    """For one thread that writes many events."""
    home = dagster_home.prepare(folder)
    events = {
        "module": __name__,
        "class": HeldEventLog.__name__,
        "config": {"base_dir": str(home / "history" / "runs")},
    }
    return dg.DagsterInstance.local_temp(str(home), {"event_log_storage": events})


class HeldEventLog(SqliteEventLogStorage):
    """Keeps each file open. Dagster opens, compiles and syncs anew for every statement."""

    def __init__(self, base_dir: str, inst_data: Any = None) -> None:
        self._held: dict[str, Connection] = {}
        self._tables: set[str] = set()
        self._closing = ExitStack()
        super().__init__(base_dir, inst_data)

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "HeldEventLog":
        return cls(inst_data=inst_data, **config_value)

    @contextmanager
    def _connect(self, shard: str) -> Iterator[Connection]:
        if shard not in self._held:
            with super()._connect(shard):  # which makes its tables
                address, options = self.conn_string_for_shard(shard), {"timeout": _BUSY_SECONDS}
            engine = create_engine(address, poolclass=NullPool, connect_args=options)
            held = self._held[shard] = self._closing.enter_context(engine.connect())
            held.exec_driver_sql("PRAGMA synchronous = NORMAL")
            held.commit()
        with self._held[shard].begin():
            yield self._held[shard]

    def has_table(self, table_name: str) -> bool:
        if table_name not in self._tables and super().has_table(table_name):
            self._tables.add(table_name)
        return table_name in self._tables

    def dispose(self) -> None:
        self._closing.close()
        super().dispose()


class ServedStudyStorage(DagsterSqliteStorage):
    """Named in the checkout's dagster.yaml, so that `dg dev` shows the study's own history."""

    @classmethod
    def config_type(cls) -> dict[str, Any]:
        return {}

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "ServedStudyStorage":
        return cls.from_local(str(dagster_home.prepare(served_study())), inst_data)
