"""What the assets of one run share."""

import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from datetime import datetime
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple

import duckdb
import pandas as pd
from sqlalchemy import Table
from threadpoolctl import threadpool_limits

from warehouse import shipped
from warehouse.errors import InputError
from warehouse.outcome import Options, Progress
from warehouse.store import journal, refusals, tables
from warehouse.store.database import Database, now
from warehouse.store.working import open_working
from warehouse.study.basin import Basin
from warehouse.study.study import Study

from .inputs import Query
from .step import Status
from .workers import Workers, open_workers

WHOLE_STUDY = ""


def fingerprint(*parts: object) -> str:
    """A digest of these values and of the code that will work on them."""
    return sha256(repr((shipped.code_digest(), parts)).encode()).hexdigest()


class Record(NamedTuple):
    """What basin_status holds of one basin and product."""

    status: Status
    fingerprint: str
    computed_at: datetime


@dataclass
class Workspace:
    """Caches are safe: within a run, a table is read only after its asset has written it."""

    study: Study
    tables: Mapping[str, Table]
    database: Database
    executor: Executor
    workers: Workers
    progress: Progress
    options: Options
    refresh_id: int
    derived: set[str] = field(default_factory=set)
    was_stopped: bool = False
    _statuses: dict[str, dict[str, Record]] = field(default_factory=dict)
    _digests: dict[Query, dict[str, tuple[int, int]]] = field(default_factory=dict)

    @cached_property
    def basins(self) -> dict[str, Basin]:
        frame = self.database.read(tables.basins)
        own = frame.drop(columns=tables.basins.columns.keys()).select_dtypes("float")
        rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
        given = Basin.__dataclass_fields__.keys() - {"descriptors"}
        return {
            row["basin_id"]: Basin(
                **{name: row[name] for name in given},
                descriptors={name: row[name] for name in own if row[name] is not None},
            )
            for row in rows
        }

    @cached_property
    def basin_digests(self) -> dict[str, str]:
        return {basin_id: fingerprint(basin) for basin_id, basin in self.basins.items()}

    def statuses(self, product: str) -> dict[str, Record]:
        if product not in self._statuses:
            rows = self.database.rows(
                "SELECT basin_id, status, reason, is_withheld, fingerprint, computed_at "
                "FROM store.basin_status WHERE product = ?",
                [product],
            )
            self._statuses[product] = {row[0]: Record(Status(*row[1:4]), *row[4:]) for row in rows}
        return self._statuses[product]

    def record(self, product: str, records: Mapping[str, Record]) -> None:
        rows = pd.DataFrame(
            [(b, product, *record.status, *record[1:]) for b, record in records.items()],
            columns=["basin_id", "product", *Status._fields, *Record._fields[1:]],
        )
        self.database.replace(tables.basin_status, rows, product=product, basin_id=records)
        self._statuses[product] = self.statuses(product) | dict(records)

    def measure(self, query: Query, basin_id: str) -> tuple[int, int]:
        """Row count and digest of what an input holds for a basin."""
        if query not in self._digests:
            by = "basin_id" if query.is_per_basin else f"'{WHOLE_STUDY}'"
            self._digests[query] = self.database.digests(query.sql, by)
        return self._digests[query].get(basin_id if query.is_per_basin else WHOLE_STUDY, (0, 0))

    def record_refusals(self, asset: str, errors: Iterable[InputError]) -> None:
        refusals.record(self.database, asset, errors)

    def record_loaded(self, table: Table, statuses: Mapping[str, Status]) -> None:
        """Each basin's status in a table that was just loaded. An unchanged one keeps its time."""
        digests, earlier = (
            self.database.digests(table.fullname, "basin_id"),
            self.statuses(table.name),
        )
        records = {
            basin_id: Record(status, fingerprint(status, digests.get(basin_id)), now())
            for basin_id, status in statuses.items()
        }
        self.record(
            table.name,
            {b: new for b, new in records.items() if b not in earlier or earlier[b][:2] != new[:2]},
        )

    @contextmanager
    def journalled(self) -> Iterator[None]:
        """For a caller that catches errors itself. An interrupted refresh stays unfinished."""
        try:
            with _noting_failure(self.database, self.refresh_id):
                yield
        except BaseException:
            self.was_stopped = True
            raise

    def problems(self) -> tuple[str, ...]:
        refused = self.database.read(tables.quality_issues, check_name=refusals.REFUSED).message
        failed = self.database.read(tables.basin_status, status="failed")
        failed = failed[failed["product"] != tables.basins.name]  # these are among the refused
        return (
            *refused,
            *(
                f"Basin {row.basin_id}: {row.product} failed: {row.reason}"
                for row in failed.itertuples()
            ),
        )


@contextmanager
def workspace_of(
    study: Study, declared: Mapping[str, Table], options: Options, progress: Progress
) -> Iterator[Workspace]:
    # BLAS's own threads spin on a busy machine, and make results depend on its cores.
    with open_working(study.folder, declared, progress.tell) as database, threadpool_limits(1):
        refresh_id = journal.begin(database, study.settings.on_record(), asdict(options))
        threads = ThreadPoolExecutor(os.cpu_count())
        scheduler = options.scheduler or study.settings.refresh.scheduler
        try:
            with (
                _noting_failure(database, refresh_id),
                open_workers(scheduler, threads, progress.tell) as workers,
            ):
                yield Workspace(
                    study, declared, database, threads, workers, progress, options, refresh_id
                )
        finally:
            threads.shutdown(cancel_futures=True)


@contextmanager
def _noting_failure(database: Database, refresh_id: int) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        with suppress(duckdb.Error):  # as on a full disk
            journal.fail(database, refresh_id, str(error))
        raise
