"""Writing a finished run of the command line, or of Python, into a Dagster instance."""

import logging
import os
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import dagster as dg
from dagster._core.definitions import data_version as provenance
from dagster._core.events import StepMaterializationData
from dagster._core.storage.tags import REPOSITORY_LABEL_TAG
from filelock import FileLock

from warehouse.study.dagster_home import LOCATION
from warehouse.study.folder import Folder

from ..mechanism.results import Result
from . import display
from .names import PREFIX_TAG, STUDY_TAG, Names
from .storage import own_instance

Kind = dg.DagsterEventType
_WAIT_SECONDS = 60


class Run(NamedTuple):
    job: str
    tags: Mapping[str, str]
    started: float
    results: Sequence[Result]
    error: Exception | None


def write(run: Run, folder: Folder) -> None:
    with _instance(folder) as (instance, place):
        names = Names(place.get(PREFIX_TAG, ""))
        results = _changed(run.results, instance, names)
        stored = dg.DagsterRun(
            names.of(run.job),
            tags={**place, **run.tags, "floodmark/started_by": "command"},
            asset_selection=frozenset(names.key(result.name) for result in results) or None,
        )
        log = _Log(instance, instance.add_run(stored), names)
        log.event(Kind.RUN_START, run.started, "Started outside Dagster, and recorded at its end.")
        problems = [problem for result in run.results for problem in result.problems]
        problems += [str(run.error)] if run.error else []
        try:
            for result in results:
                log.result(result)
        finally:  # a run that stayed "started" would hold up the sensor
            unchanged = len(run.results) - len(results)
            summary = f"Assets that did not change, and are left out: {unchanged}."
            ending = Kind.RUN_FAILURE if problems else Kind.RUN_SUCCESS
            log.event(ending, time.time(), "\n".join(problems) or summary)


@contextmanager
def _instance(folder: Folder) -> Iterator[tuple[dg.DagsterInstance, dict[str, str]]]:
    """That of DAGSTER_HOME if it runs this study, else its own; and the tags that place a run."""
    of_study = {STUDY_TAG: str(folder.root)}
    if os.environ.get("DAGSTER_HOME") and Folder.at(os.environ["DAGSTER_HOME"]).root != (
        folder.dagster_home
    ):
        with dg.DagsterInstance.get() as deployment:
            for last in deployment.get_runs(dg.RunsFilter(tags=of_study), limit=1):
                tags = last.tags_for_storage()
                placing = (STUDY_TAG, PREFIX_TAG, REPOSITORY_LABEL_TAG)
                yield deployment, {name: tags[name] for name in placing if name in tags}
                return
    folder.state.mkdir(exist_ok=True)
    with FileLock(folder.state / "history.lock", _WAIT_SECONDS), own_instance(folder) as own:
        yield own, of_study | {REPOSITORY_LABEL_TAG: f"__repository__@{LOCATION}"}


def _changed(results: Sequence[Result], instance: dg.DagsterInstance, names: Names) -> list[Result]:
    """Against the history's own last word, so that what a killed refresh did is not missed."""
    latest = instance.get_latest_materialization_events([names.key(r.name) for r in results])

    def is_recorded(result: Result) -> bool:
        event = latest.get(names.key(result.name))
        tags = event and event.asset_materialization and event.asset_materialization.tags
        return bool(result.version and tags and display.tags(result).items() <= tags.items())

    return [result for result in results if not is_recorded(result)]


class _Log(NamedTuple):
    instance: dg.DagsterInstance
    run: dg.DagsterRun
    names: Names

    def result(self, result: Result) -> None:
        if result.problems:
            return
        key = self.names.key(result.name)
        made = dg.AssetMaterialization(
            key, metadata=display.metadata(result), tags=display.tags(result) | self._origin(result)
        )
        data = StepMaterializationData(made)
        self.event(Kind.ASSET_MATERIALIZATION, result.ended, f"Made {result.name}.", key, data)
        if result.check:
            verdict = dg.AssetCheckEvaluation(key, result.check, **display.verdict(result))
            message = f"{result.check}: {verdict.description}"
            self.event(Kind.ASSET_CHECK_EVALUATION, result.ended, message, key, verdict)

    def _origin(self, result: Result) -> dict[str, str]:
        """The tags that Dagster gives its own materialisations."""
        tags = {
            provenance.CODE_VERSION_TAG: self.run.run_id,
            provenance.DATA_VERSION_TAG: display.data_version(result),
            provenance.DATA_VERSION_IS_USER_PROVIDED_TAG: "true",
        }
        for source in map(self.names.key, result.after):
            tags[provenance.get_input_data_version_tag(source)] = display.STEADY_VERSION
            tags[provenance.get_input_event_pointer_tag(source)] = provenance.NULL_EVENT_POINTER
        return tags

    def event(
        self, kind: Kind, at: float, message: str, key: dg.AssetKey | None = None, data: Any = None
    ) -> None:
        job, step = self.run.job_name, key.to_python_identifier() if key else None
        event = dg.DagsterEvent(
            kind.value, job, event_specific_data=data, message=message, step_key=step
        )
        level = logging.ERROR if kind is Kind.RUN_FAILURE else logging.DEBUG
        self.instance.handle_new_event(
            dg.EventLogEntry(None, level, "", self.run.run_id, at, step, job, event)
        )
