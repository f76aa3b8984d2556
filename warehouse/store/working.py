"""The working database, which one refresh at a time may open."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from shutil import copyfile

import duckdb
from filelock import FileLock, Timeout
from sqlalchemy import Table

from warehouse.errors import StudyError
from warehouse.store import published, schema
from warehouse.store.database import Database, open_file, wal_of
from warehouse.store.quoting import identifier
from warehouse.study import standstill
from warehouse.study.folder import Folder

LONGEST_WAIT_SECONDS = 3600
_WRITE_ERRORS = (OSError, duckdb.IOException, duckdb.TransactionException, duckdb.FatalException)


@contextmanager
def open_working(
    folder: Folder, declared: Mapping[str, Table], tell: Callable[[str], None]
) -> Iterator[Database]:
    folder.state.mkdir(exist_ok=True)
    path = folder.state / "working.duckdb"
    with _locked(folder.state / "refresh.lock", tell):
        standstill.withdraw(folder)
        if not path.exists():
            wal_of(path).unlink(missing_ok=True)
            if (latest := published.latest(folder)).exists():
                _restore(latest, path)
                tell(f"The working database was restored from {folder.published.name}.")
        try:
            database = Database(path)
        except duckdb.Error as error:
            raise StudyError(
                f"{path} cannot be opened: {error}\nClose any program that has it open. If it is "
                "damaged, delete it: it will be restored from the published file."
            ) from None
        try:
            with closing(database):
                schema.prepare(database, declared)
                yield database
            standstill.seal(folder)
        except PermissionError as error:
            raise StudyError(
                f"The study could not be written: {error}\nClose any program that has that file "
                "open, see that you may write to it, and refresh again."
            ) from None
        except _WRITE_ERRORS as error:
            raise StudyError(
                f"The study could not be written: {error}\nIf the disk is full, make room and "
                f"refresh again. {folder.published.name} is as it was."
            ) from None


@contextmanager
def _locked(path: Path, tell: Callable[[str], None]) -> Iterator[None]:
    lock = FileLock(path)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        tell("Another refresh of this study is running; waiting for it to end.")
        try:
            lock.acquire(timeout=LONGEST_WAIT_SECONDS)
        except Timeout:
            raise StudyError("Another refresh has run for an hour. Try again later.") from None
    try:
        yield
    finally:
        lock.release()


def _restore(source: Path, path: Path) -> None:
    """A publication holds every stored table, so history and calibrations come back."""
    draft = path.with_name("restoring.duckdb")
    wal_of(draft).unlink(missing_ok=True)
    try:
        copyfile(source, draft)
        with closing(open_file(draft)) as connection:
            [(version,)] = connection.sql(
                "SELECT format_version FROM store.warehouse_info"
            ).fetchall()
            schema.refuse_newer(version, source)
            for kind, name in connection.sql(_PUBLIC_OBJECTS).fetchall():
                connection.execute(f"DROP {kind} main.{identifier(name)}")
        draft.replace(path)
    except PermissionError as error:
        raise StudyError(
            f"The working database cannot be restored: {error}\nClose any program that has "
            f"{source.name} open for writing, and refresh again."
        ) from None
    except duckdb.Error:
        raise StudyError(
            f"{source} is damaged or is not Floodmark's. Move it away to start afresh."
        ) from None
    finally:
        draft.unlink(missing_ok=True)


_PUBLIC_OBJECTS = """
SELECT 'VIEW', view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal
UNION SELECT 'TABLE', table_name FROM duckdb_tables() WHERE schema_name = 'main'
UNION SELECT if(function_type = 'macro', 'MACRO', 'MACRO TABLE'), function_name
FROM duckdb_functions() WHERE schema_name = 'main' AND NOT internal
"""
