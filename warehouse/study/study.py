"""A study that is fit to be refreshed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from warehouse.errors import StudyError, suggestion
from warehouse.readers.any_file import read_file
from warehouse.readers.contents import Contents
from warehouse.readers.file_settings import FileSettings, settings_for
from warehouse.readers.forecasts.any_forecast import Basins, Forecasts, read_forecasts
from warehouse.readers.forecasts.conventions import Conventions
from warehouse.readers.forecasts.placing import Site
from warehouse.readers.listings.named_table import TextTable, read_table
from warehouse.study import misplaced
from warehouse.study.folder import SUBFOLDERS, Folder
from warehouse.study.settings.sections import Settings
from warehouse.study.settings.toml_file import read_settings


@dataclass(frozen=True)
class Study:
    folder: Folder
    settings: Settings

    @classmethod
    def open(cls, folder: Folder) -> "Study":
        """Raises StudyError for the faults that show without reading any data."""
        if not folder.table("basins"):
            raise StudyError(misplaced.not_a_study(folder))
        study = cls(folder, read_settings(folder.settings))
        # Files that a study once had are missed on loading, where the user can confirm their loss.
        was_loaded = folder.state.exists() or folder.published.exists()
        if not (study.settings.downloads or was_loaded or folder.data_files()):
            remedy = study._misplaced() or (
                "Put the station records there; if they are on another drive, see that it is "
                "mounted."
            )
            raise StudyError(f"{folder.root / 'records'} holds no files, nor does peaks/. {remedy}")
        return study

    def unread(self) -> str:
        """Lines on files that lie in the wrong place and entries that match none, or nothing."""
        return "\n".join(filter(None, (self._misplaced(), *self._unmatched())))

    def _unmatched(self) -> Iterator[str]:
        folder = self.folder
        paths = [*folder.root.glob("*.*"), *(p for name in SUBFOLDERS for p in folder.files(name))]
        names = {*map(folder.name_of, paths), *self.downloaded}
        for entry in self.settings.files:
            if not any(map(entry.matches, names)):
                yield (
                    f"The [[files]] entry for '{entry.pattern}' matches no file, so it has no "
                    f"effect.{suggestion(entry.pattern, sorted(names))}"
                )

    def _misplaced(self) -> str:
        reservoirs = (scenario.reservoir for scenario in self.settings.scenarios)
        return misplaced.unread(self.folder, [name for name in reservoirs if isinstance(name, str)])

    @cached_property
    def downloaded(self) -> frozenset[str]:
        """The names of the downloads. They belong to the study even while their copy is lost."""
        return frozenset(entry.path for entry in self.settings.downloads)

    def table(self, path: Path, name: str = "") -> TextTable:
        """`name` is for a file that is not yet in its place."""
        name = name or self.folder.name_of(path)
        return read_table(path, name, self.table_settings(name))

    def table_settings(self, name: str) -> FileSettings:
        # A pattern such as *.csv is for records: only one that names the table applies.
        stem = name.split(".")[0].split("/")[0]
        entries = [entry for entry in self.settings.files if stem.lower() in entry.pattern.lower()]
        asked = [d.past_days for d in self.settings.downloads if d.path == name]
        return settings_for(name, [*(FileSettings(past_days=days) for days in asked), *entries])

    def conventions(self, basin_id: str) -> Conventions:
        own = self.settings.basins.get(basin_id, self.settings)
        return Conventions(
            own.calendar.timezone, own.calendar.day_start_hour, own.weather.lapse_rate_c_per_km
        )

    def forecasts(self, path: Path, sites: Mapping[str, Site] | None, name: str = "") -> Forecasts:
        name = name or self.folder.name_of(path)
        basins = Basins(sites, self.conventions)
        return read_forecasts(path, name, self.table_settings(name), basins)

    def listing(self, stem: str) -> TextTable:
        return self.table(self.folder.table(stem) or self.folder.root / f"{stem}.csv")

    def records(self, path: Path, name: str = "") -> Contents:
        name = name or self.folder.name_of(path)
        return read_file(path, name, settings_for(name, self.settings.files))
