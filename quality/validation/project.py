"""The study's gx/ folder: an ordinary file project of Great Expectations."""

import shutil
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from quality.suite import library
from quality.validation.suites import OURS
from warehouse.clutter import is_clutter
from warehouse.errors import StudyError
from warehouse.study.folder import Folder


class Project:
    """Opening it removes the suites and results of Floodmark's last run, and nothing else."""

    def __init__(self, folder: Folder) -> None:
        gx, is_new = library(), not (folder.gx / "great_expectations.yml").exists()
        try:
            self.context = gx.data_context.FileDataContext(context_root_dir=folder.gx)
        except Exception as error:  # the library has no one class for these
            raise StudyError(
                f"{folder.gx} cannot be opened as a Great Expectations project: {error}\n"
                "Mend its great_expectations.yml, or delete that file to get a new one."
            ) from None
        if is_new:
            self.context.variables.analytics_enabled = False
            self.context.variables.save()
        self.suites = folder.gx / "expectations"
        self.run = gx.RunIdentifier(OURS, datetime.now(UTC))
        self.keys = gx.data_context.types.resource_identifiers
        shutil.rmtree(self.suites / OURS, ignore_errors=True)
        results = self.context.validation_results_store
        for key in results.list_keys():
            if key.run_id.run_name == OURS:
                results.remove_key(key)

    def suites_of_user(self) -> Iterator[tuple[Path, str]]:
        """Each file, with its suite's name. The library writes a name's dots as folders."""
        for path in sorted(self.suites.rglob("*.json")):
            below = path.relative_to(self.suites)
            if below.parts[0] != OURS and not is_clutter(below.as_posix()):
                yield path, ".".join(below.with_suffix("").parts)

    def meta(self) -> dict[str, Any]:
        version = library().__version__
        return {"great_expectations_version": version, "run_id": self.run.to_json_dict()}

    def keep(self, suite: Any, result: Any) -> None:
        key = self.keys.ExpectationSuiteIdentifier(suite.name)
        if suite.name.startswith(f"{OURS}."):
            self.context.expectations_store.set(key, suite)
        of_result = self.keys.ValidationResultIdentifier(key, self.run, "published")
        self.context.validation_results_store.set(of_result, result)
