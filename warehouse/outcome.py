"""What a refresh is asked, and what it tells its caller while it runs and when it ends."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path


@dataclass(frozen=True)
class Options:
    recalibrate: bool | tuple[str, ...] = False
    allow_empty: bool = False
    scheduler: str | None = None
    allow_shorter: bool = False

    @property
    def asks_for_work(self) -> bool:
        """Even if nothing has changed."""
        return bool(self.recalibrate or self.allow_empty or self.allow_shorter)

    def recalibrates(self, basin_id: str) -> bool:
        chosen = self.recalibrate
        return basin_id in chosen if isinstance(chosen, tuple) else chosen


def basins_chosen(asked: bool | str | Iterable[str]) -> bool | tuple[str, ...]:
    """All or none, or the ids of some."""
    if isinstance(asked, str):
        return (asked,)
    return tuple(map(str, asked)) if isinstance(asked, Iterable) else bool(asked)


class Progress:
    """Hears nothing. The command line overrides it to draw a bar."""

    def plan(self, assets: int) -> None:
        """This many assets will run."""

    def begin(self, asset: str) -> None:
        """The next asset starts."""

    def rest(self, since: datetime) -> None:
        """No asset will run, as nothing has changed since the refresh that began then."""

    def tell(self, message: str) -> None:
        """Something that the user should know now."""


@dataclass(frozen=True)
class Outcome:
    """`path` is the published file; `problems` names each refused input and failed computation."""

    path: Path
    problems: tuple[str, ...]
