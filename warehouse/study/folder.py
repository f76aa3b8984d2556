"""Where things are in a study folder."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from os import PathLike
from pathlib import Path

from warehouse.clutter import is_clutter

# Tells the processes of `floodmark ui` which study they serve.
STUDY_VARIABLE = "FLOODMARK_STUDY"
LISTINGS = ("basins", "stations", "review")
SUBFOLDERS = ("records", "peaks", "forecasts", "basins", "rasters", "reservoirs")
_TABLE_KINDS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".parquet", "")


@dataclass(frozen=True)
class Folder:
    root: Path

    @classmethod
    def at(cls, path: str | PathLike[str]) -> "Folder":
        return cls(Path(path).expanduser().resolve())

    @property
    def settings(self) -> Path:
        return self.root / "floodmark.toml"

    @property
    def published(self) -> Path:
        return self.root / "floodmark.duckdb"

    @property
    def report(self) -> Path:
        return self.root / "report"

    @property
    def state(self) -> Path:
        """What Floodmark keeps for itself."""
        return self.root / ".floodmark"

    @property
    def dagster_home(self) -> Path:
        return self.state / "dagster"

    @property
    def gx(self) -> Path:
        """The study's Great Expectations project."""
        return self.root / "gx"

    @property
    def data_docs(self) -> Path:
        return self.report / "validation"

    @property
    def downloads(self) -> Path:
        """The last good copy of each download, laid out like the study."""
        return self.state / "downloads"

    def new_set_aside(self) -> Path:
        """A new folder for something of the user's that would otherwise be overwritten."""
        target = self.root / "set-aside" / f"{datetime.now(UTC):%Y-%m-%dT%H%M%S.%f}"
        target.mkdir(parents=True)
        return target

    def table(self, stem: str) -> Path | None:
        """The table of this name, in whichever format; CSV first."""
        found = {path.name.lower(): path for path in self.root.glob("*.*")}
        names = [stem + kind + packing for kind in _TABLE_KINDS for packing in ("", ".gz", ".zip")]
        return next((found[name] for name in names if name in found), None)

    def name_of(self, path: Path) -> str:
        """A file's name in messages and tables. A download's is the `path` of its entry."""
        return path.relative_to(self.downloads if self.is_download(path) else self.root).as_posix()

    def is_download(self, path: Path) -> bool:
        return path.is_relative_to(self.downloads)

    def data_files(self) -> list[Path]:
        return [*self.files("records"), *self.files("peaks")]

    def files(self, subfolder: str) -> list[Path]:
        """The files below a subfolder, less what editors and file managers leave there.

        Downloads are among them, unless a file of the user's own has the same name.
        """
        found = {
            path.relative_to(base).as_posix(): path
            for base in (self.downloads, self.root)
            for path in _below(base / subfolder)
        }
        return [found[name] for name in sorted(found) if not is_clutter(name)]


def _below(folder: Path, inside: tuple[Path, ...] = ()) -> Iterator[Path]:
    """Linked folders are followed, unless they lead back up."""
    if folder.is_dir() and not any(above.is_relative_to(folder.resolve()) for above in inside):
        for path in folder.glob("*"):
            yield from _below(path, (*inside, folder.resolve())) if path.is_dir() else [path]
