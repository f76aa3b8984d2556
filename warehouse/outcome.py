"""What a refresh is asked, and what it tells its caller while it runs and when it ends."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Options:
    recalibrate: bool = False
    allow_empty: bool = False
    scheduler: str | None = None
    allow_shorter: bool = False


class Progress:
    """Hears nothing. The command line overrides it to draw a bar."""

    def plan(self, assets: int) -> None:
        """This many assets will run."""

    def begin(self, asset: str) -> None:
        """The next asset starts."""

    def tell(self, message: str) -> None:
        """Something that the user should know now."""


@dataclass(frozen=True)
class Outcome:
    """`path` is the published file; `problems` names each refused input and failed computation."""

    path: Path
    problems: tuple[str, ...]
