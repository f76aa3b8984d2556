"""Giving files, stations or basins to the workers, a few at a time."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from warehouse.store.database import batches

from ..mechanism.workers import WorkerDiedError, Workers

T = TypeVar("T")

MOST_KEYS = 1000


def shared_out(
    workers: Workers,
    sizes: Mapping[str, int],
    most: int,
    work: Callable[..., T],
    arguments: Callable[[list[str]], Sequence[Any]],
) -> Iterator[tuple[list[str], T | None]]:
    """Batches of keys, of a size up to `most`, each with its result. Later ones go on meanwhile.

    A key that kills every worker of a cluster comes alone, with None.
    """
    if not sizes:
        return
    at_once = workers.expect(len(sizes))
    share = sum(sizes.values()) // (2 * at_once) + max(sizes.values())
    waiting = deque(batches(sizes, min(most, max(share, most // 8)), MOST_KEYS))
    running: deque[tuple[list[str], Callable[[], T]]] = deque()

    def has_room() -> bool:
        """What is far larger than a batch needs the memory for itself."""
        keys = [*waiting[0], *(key for batch, _ in running for key in batch)]
        return len(running) <= at_once and sum(sizes[key] for key in keys) <= 4 * at_once * most

    while waiting or running:
        while waiting and (not running or has_room()):
            batch = waiting.popleft()
            running.append((batch, workers.submit(work, *arguments(batch))))
        batch, result = running.popleft()
        try:
            yield batch, result()
        except WorkerDiedError:
            if len(batch) == 1:
                yield batch, None
            else:
                waiting.extend([key] for key in batch)
