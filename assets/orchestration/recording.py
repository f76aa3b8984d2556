"""Writing a finished run of the command line, or of Python, into a Dagster instance."""

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import dagster as dg
from dagster._core.storage.tags import REPOSITORY_LABEL_TAG
from filelock import FileLock

from warehouse.outcome import Options
from warehouse.study.dagster_home import LOCATION
from warehouse.study.folder import Folder

from ..mechanism.results import Result
from . import display
from .events import Kind, Log
from .names import PREFIX_TAG, STUDY_TAG, Names
from .storage import own_instance

_WAIT_SECONDS = 60


class Run(NamedTuple):
    job: str
    options: Options
    started: float
    results: Sequence[Result]
    error: Exception | None


def write(run: Run, folder: Folder) -> None:
    ended = time.time()
    problems = [problem for result in run.results for problem in result.problems]
    problems += [str(run.error)] if run.error else []
    starts = [run.started, *(result.ended for result in run.results)]
    with _instance(folder) as (instance, place):
        names = Names(place.get(PREFIX_TAG, ""))
        changed = _changed(run.results, instance, names)
        config = names.recalibrating(run.options.recalibrate) if run.options.recalibrate else {}
        tags = place | {"floodmark/started_by": "command"}
        log = Log.of_new_run(instance, names, run.job, changed, config, tags)
        log.event(Kind.RUN_START, run.started, "Started outside Dagster, and recorded at its end.")
        try:
            for result, started in zip(run.results, starts, strict=False):
                if result.name in changed:
                    log.step(result, started)
        finally:  # a run that stayed "started" would hold up the sensor
            summary = f"Assets left out as unchanged: {len(run.results) - len(changed)}."
            ending = Kind.RUN_FAILURE if problems else Kind.RUN_SUCCESS
            log.event(ending, ended, "\n".join(problems) or summary)


@contextmanager
def _instance(folder: Folder) -> Iterator[tuple[dg.DagsterInstance, dict[str, str]]]:
    """That of DAGSTER_HOME if it runs this study, else its own; and the tags that place a run."""
    of_study = {STUDY_TAG: str(folder.root)}
    home = os.environ.get("DAGSTER_HOME")
    if home and Path(home).expanduser().resolve() != folder.dagster_home:
        with dg.DagsterInstance.get() as deployment:
            for last in deployment.get_runs(dg.RunsFilter(tags=of_study), limit=1):
                tags = last.tags_for_storage()
                placing = (STUDY_TAG, PREFIX_TAG, REPOSITORY_LABEL_TAG)
                yield deployment, {name: tags[name] for name in placing if name in tags}
                return
    folder.state.mkdir(exist_ok=True)
    with FileLock(folder.state / "history.lock", _WAIT_SECONDS), own_instance(folder) as own:
        yield own, of_study | {REPOSITORY_LABEL_TAG: f"__repository__@{LOCATION}"}


def _changed(results: Sequence[Result], instance: dg.DagsterInstance, names: Names) -> list[str]:
    """Against the history's own last word, so that what a killed refresh did is not missed."""
    latest = instance.get_latest_materialization_events([names.key(r.name) for r in results])

    def is_recorded(result: Result) -> bool:
        event = latest.get(names.key(result.name))
        tags = event and event.asset_materialization and event.asset_materialization.tags
        return bool(result.version and tags and display.tags(result).items() <= tags.items())

    return [result.name for result in results if not is_recorded(result)]
