"""Where basins are computed: on this process's threads, in local processes, or on a cluster."""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from typing import Any, Protocol

import loky
import psutil

from warehouse.errors import StudyError

from .jobs import Job, Results, compute_all, in_chunks, prepare
from .step import Step

# Threads share only the compiled kernels; processes share all, but take seconds to start.
FEWEST_FOR_PROCESSES = 20
MOST_PROCESSES = 8


class Workers(Protocol):
    def start(self, step: Step, jobs: Sequence[Job], due: int) -> Callable[[], Results]:
        """Begin some of the `due` basins. The function returned waits for them."""


class Local:
    def __init__(self, threads: Executor, stack: ExitStack) -> None:
        self.threads, self.stack = threads, stack
        self.cores = min(loky.cpu_count(), MOST_PROCESSES)

    @cached_property
    def processes(self) -> Executor:
        """Unlike the standard library's, loky's do not run the user's script again."""
        pool = loky.ProcessPoolExecutor(self.cores, initializer=_serve, initargs=[os.getpid()])
        self.stack.callback(pool.shutdown, kill_workers=True)
        return pool

    def start(self, step: Step, jobs: Sequence[Job], due: int) -> Callable[[], Results]:
        pool = self.processes if due >= FEWEST_FOR_PROCESSES and self.cores > 1 else self.threads
        futures = [pool.submit(compute_all, step, chunk) for chunk in in_chunks(jobs, self.cores)]
        return lambda: {key: found for future in futures for key, found in future.result().items()}


def _serve(parent: int) -> None:
    """A worker must not outlive a refresh that was killed."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            refresh = psutil.Process(parent)
            while refresh.is_running() and refresh.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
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
