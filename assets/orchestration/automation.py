"""What starts a refresh while Dagster's daemon runs."""

import json
import time
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import dagster as dg

from warehouse.errors import StudyError
from warehouse.study import changes
from warehouse.study.scenarios import scenario_files
from warehouse.study.settings.toml_file import read_settings
from warehouse.study.study import Study

from .names import Names

LOOK_EVERY_SECONDS = 10
# On each of the sensor's runs: the state of the files that it was started for.
STAMP_TAG = "floodmark/inputs"
_UNDER_WAY = [dg.DagsterRunStatus[s] for s in ("NOT_STARTED", "QUEUED", "STARTING", "STARTED")]


def triggers(study: Study, job: Any, names: Names) -> dg.Definitions:
    schedule, sensor = names.of("daily_refresh"), names.of("changed_files")
    # An earlier run that is still "under way" was killed with the UI, and must not block for ever.
    started = datetime.fromtimestamp(time.time() - 1, UTC)  # Dagster stores whole seconds

    def is_busy(instance: dg.DagsterInstance, tags: dict[str, str]) -> bool:
        runs = dg.RunsFilter(
            job_name=job.name, statuses=_UNDER_WAY, tags=tags, created_after=started
        )
        return instance.get_runs_count(runs) > 0

    @dg.schedule(
        name=schedule,
        job=job,
        cron_schedule=study.settings.refresh.schedule,
        execution_timezone=study.settings.refresh.timezone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )
    def daily_refresh(context: dg.ScheduleEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Follows [refresh] in floodmark.toml. Reload the definitions after changing that."""
        if is_busy(context.instance, {"dagster/schedule_name": schedule}):
            return dg.SkipReason("The last scheduled refresh has not ended.")
        return dg.RunRequest()

    @dg.sensor(
        name=sensor,
        job=job,
        minimum_interval_seconds=LOOK_EVERY_SECONDS,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def changed_files(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Refreshes when the study's input files have changed and then settled."""
        current = _as_now(study)
        if not current.settings.refresh.watch_files:
            return dg.SkipReason("Switched off by watch_files in [refresh].")
        stamp = changes.stamp(changes.input_files(study.folder) | scenario_files(current))
        if _seconds_unchanged(context, stamp) < current.settings.refresh.settle_seconds:
            return dg.SkipReason("Waiting for the files to settle.")
        if is_busy(context.instance, {}):
            return dg.SkipReason("A refresh is running.")
        if _was_tried(context.instance, sensor, stamp, started):
            return dg.SkipReason("No file has changed since the sensor's last run.")
        return dg.RunRequest(tags={STAMP_TAG: stamp})

    return dg.Definitions(schedules=[daily_refresh], sensors=[changed_files])


def _as_now(study: Study) -> Study:
    """With the settings as they are now. If they are broken, it is for the run to say so."""
    with suppress(StudyError):
        return replace(study, settings=read_settings(study.folder.settings))
    return study


def _seconds_unchanged(context: dg.SensorEvaluationContext, stamp: str) -> float:
    """By our own clock, since a file's time may be another machine's."""
    seen, since = json.loads(context.cursor or "[null, 0]")
    if seen != stamp:
        since = time.time()
        context.update_cursor(json.dumps([stamp, since]))
    return time.time() - since


def _was_tried(instance: dg.DagsterInstance, sensor: str, stamp: str, started: datetime) -> bool:
    """A run that did not succeed is repeated once at the next start of the UI, never in a loop."""
    return any(
        last.dagster_run.tags.get(STAMP_TAG) == stamp
        and (last.dagster_run.is_success or last.create_timestamp >= started)
        for last in instance.get_run_records(
            dg.RunsFilter(tags={"dagster/sensor_name": sensor}), limit=1
        )
    )
