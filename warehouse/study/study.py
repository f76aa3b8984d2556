"""A study that is fit to be refreshed."""

from dataclasses import dataclass
from pathlib import Path

from warehouse.errors import StudyError
from warehouse.readers.table import TextTable, read_table
from warehouse.study.folder import Folder
from warehouse.study.settings import Settings
from warehouse.study.settings_file import read_settings


@dataclass(frozen=True)
class Study:
    folder: Folder
    settings: Settings

    @classmethod
    def open(cls, folder: Folder) -> "Study":
        """Raises StudyError for the faults that show without reading any data."""
        if not (folder.root / "basins.csv").is_file():
            raise StudyError(
                f"{folder.root} has no basins.csv, so it is not a study. "
                "`floodmark init` writes an empty one."
            )
        settings = read_settings(folder.settings)
        if not folder.files("records"):
            raise StudyError(
                f"{folder.root / 'records'} holds no files. Put the station records there; "
                "if they are on another drive, see that it is mounted."
            )
        return cls(folder, settings)

    def table(self, path: Path) -> TextTable:
        return read_table(path, self.folder.name_of(path))

    def listing(self, stem: str) -> TextTable:
        return self.table(self.folder.root / f"{stem}.csv")
