"""Where work is done: on this process's threads, in local processes, or on a cluster."""

import gc
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Protocol, TypeVar

import loky
import psutil
from threadpoolctl import threadpool_limits

from warehouse.errors import StudyError

T = TypeVar("T")

# Threads share only the compiled kernels; processes share all, but take seconds to start.
FEWEST_FOR_PROCESSES = 20
MOST_PROCESSES = 8


class WorkerDiedError(Exception):
    """Every worker of a cluster that took this work died of it."""


@dataclass(frozen=True)
class Pending(Generic[T]):
    """Calling it waits for the result. One that cannot tell says that it is ready."""

    result: Callable[[], T]
    is_ready: Callable[[], bool] = lambda: True

    def __call__(self) -> T:
        return self.result()


class Workers(Protocol):
    def expect(self, pieces: int) -> int:
        """So many basins, files or pages are due. Returns how many calls can run at once."""

    def submit(self, work: Callable[..., T], *arguments: Any) -> Pending[T]:
        """Begin a call.

        The work may run on another machine: it must be importable, and open none of our files.
        """


class Local:
    def __init__(self, threads: Executor, stack: ExitStack) -> None:
        self.pool, self.stack = threads, stack
        self.cores = min(loky.cpu_count(), MOST_PROCESSES)

    @cached_property
    def processes(self) -> Executor:
        """Unlike the standard library's, loky's do not run the user's script again."""
        # By default loky takes a worker's own imports for a leak, and starts it again.
        patient = {"LOKY_MAX_MEMORY_LEAK_SIZE": "4e9"}
        pool = loky.ProcessPoolExecutor(
            self.cores, initializer=_serve, initargs=[os.getpid()], env=patient
        )
        self.stack.callback(pool.shutdown, kill_workers=True)
        return pool

    def expect(self, pieces: int) -> int:
        if pieces >= FEWEST_FOR_PROCESSES and self.cores > 1:
            self.pool = self.processes
        return self.cores

    def submit(self, work: Callable[..., T], *arguments: Any) -> Pending[T]:
        future = self.pool.submit(work, *arguments)
        return Pending(future.result, future.done)


def prepare() -> None:
    """Make a worker compute as the main process does."""
    import scipy.linalg  # noqa: F401  (its BLAS must be loaded to be limited)

    threadpool_limits(1)


def _serve(parent: int) -> None:
    """A worker must not outlive a refresh that was killed."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            refresh = psutil.Process(parent)
            while refresh.is_running() and refresh.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    gc.set_threshold(50_000)  # or collections take a sixth of the time of its imports
    prepare()


@contextmanager
def open_workers(
    scheduler: str | None, threads: Executor, tell: Callable[[str], None]
) -> Iterator[Workers]:
    with ExitStack() as stack:
        if scheduler:
            yield stack.enter_context(_cluster(scheduler, tell))
            return
        try:
            yield Local(threads, stack)
        except BrokenExecutor:
            raise StudyError(
                "A worker process was killed, perhaps for want of memory. Refresh again: what "
                "was finished is kept."
            ) from None


def _cluster(address: str, tell: Callable[[str], None]) -> Any:
    try:
        from .cluster import connect
    except ModuleNotFoundError:
        raise StudyError("A scheduler needs Dask: `pip install '.[cluster]'`.") from None
    return connect(address, tell)
