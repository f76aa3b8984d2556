"""The three public functions. Heavy imports wait for their call, so that queries start fast."""

from importlib import import_module
from os import PathLike
from typing import TYPE_CHECKING

from warehouse.outcome import Options, Outcome, Progress
from warehouse.store import published
from warehouse.study.folder import Folder

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection
    from sqlalchemy import Engine


def refresh(
    study: str | PathLike[str],
    *,
    recalibrate: bool = False,
    allow_empty: bool = False,
    allow_shorter: bool = False,
    scheduler: str | None = None,
) -> Outcome:
    """Load, validate, derive and publish a study.

    A refused file or a failed basin is listed in the result's `problems`, and the rest is
    published. A fault of the whole study raises ValueError and publishes nothing. A records
    folder that has become empty is such a fault, unless `allow_empty` confirms it. A file that
    has lost its end keeps its earlier values, unless `allow_shorter` confirms the loss.
    `scheduler` is a Dask scheduler's address.
    """
    options = Options(recalibrate, allow_empty, scheduler, allow_shorter)
    return run_assets(Folder.at(study), options, Progress())


def connect(study: str | PathLike[str]) -> "DuckDBPyConnection":
    """A read-only DuckDB connection to the study's latest publication."""
    return published.connect(Folder.at(study))


def engine(study: str | PathLike[str]) -> "Engine":
    """A read-only SQLAlchemy engine. Each new connection sees the latest publication."""
    from duckdb_sqlalchemy import ConnectionWrapper
    from sqlalchemy import NullPool, create_engine

    folder = Folder.at(study)
    return create_engine(
        "duckdb://",
        creator=lambda: ConnectionWrapper(published.connect(folder)),
        poolclass=NullPool,
    )


def run_assets(folder: Folder, options: Options, progress: Progress) -> Outcome:
    from warehouse.study.study import Study

    study = Study.open(folder)  # so that a bad setting is told before the slow imports
    if unread := study.unread():
        progress.tell(unread)
    # By name, since the assets import this package.
    return import_module("warehouse.assets.graph").refresh(study, options, progress)
