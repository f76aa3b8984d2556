"""A study that is fit to be refreshed."""

from dataclasses import dataclass
from pathlib import Path

from warehouse.errors import StudyError
from warehouse.readers.contents import Contents
from warehouse.readers.files import read_file
from warehouse.readers.table import TextTable, read_table
from warehouse.study.file_settings import settings_for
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
        if not folder.table("basins"):
            raise StudyError(
                f"{folder.root} has no basins.csv, so it is not a study. "
                "`floodmark init` writes an empty one."
            )
        settings = read_settings(folder.settings)
        if not folder.data_files():
            raise StudyError(
                f"{folder.root / 'records'} holds no files, nor does peaks/. Put the station "
                "records there; if they are on another drive, see that it is mounted."
            )
        return cls(folder, settings)

    def table(self, path: Path) -> TextTable:
        name = self.folder.name_of(path)
        # A pattern such as *.csv is for records: only one that names the table applies.
        stem = name.split(".")[0].split("/")[0]
        entries = [entry for entry in self.settings.files if stem in entry.pattern]
        return read_table(path, name, settings_for(name, entries))

    def listing(self, stem: str) -> TextTable:
        return self.table(self.folder.table(stem) or self.folder.root / f"{stem}.csv")

    def records(self, path: Path) -> Contents:
        name = self.folder.name_of(path)
        return read_file(path, name, settings_for(name, self.settings.files))
