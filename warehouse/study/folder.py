"""Where things are in a study folder."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

# Tells the processes of `floodmark ui` which study they serve.
STUDY_VARIABLE = "FLOODMARK_STUDY"
_TABLE_KINDS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".parquet", "")
_CLUTTER_NAMES = ("thumbs", "desktop", "readme", "source", "license", "licence")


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
    def state(self) -> Path:
        """What Floodmark keeps for itself."""
        return self.root / ".floodmark"

    def table(self, stem: str) -> Path | None:
        """The table of this name, in whichever format; CSV first."""
        found = {path.name.lower(): path for path in self.root.glob("*.*")}
        names = [stem + kind + packing for kind in _TABLE_KINDS for packing in ("", ".gz", ".zip")]
        return next((found[name] for name in names if name in found), None)

    def name_of(self, path: Path) -> str:
        """A file's name in messages and tables."""
        return path.relative_to(self.root).as_posix()

    def data_files(self) -> list[Path]:
        return [*self.files("records"), *self.files("peaks")]

    def files(self, subfolder: str) -> list[Path]:
        """The files below a subfolder, less what editors and file managers leave there."""
        found = (path for path in (self.root / subfolder).rglob("*") if not path.is_dir())
        return sorted((p for p in found if not is_clutter(self.name_of(p))), key=self.name_of)


def is_clutter(name: str) -> bool:
    parts = name.lower().split("/")
    hidden = any(part.startswith((".", "~$", "__macosx")) for part in parts if part.strip("."))
    return hidden or parts[-1].endswith((".md", "~")) or parts[-1].split(".")[0] in _CLUTTER_NAMES
