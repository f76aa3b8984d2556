"""The events that Dagster's executor would have logged for a run, with their true times."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any, Self

import dagster as dg
from dagster._core.definitions import data_version as provenance
from dagster._core.events import StepMaterializationData
from dagster._core.execution.plan.objects import StepFailureData, StepSuccessData
from dagster._core.execution.plan.outputs import StepOutputHandle
from dagster._core.execution.plan.step import StepKind
from dagster._core.snap import execution_plan_snapshot as plans
from dagster_shared.error import SerializableErrorInfo

from .. import graph
from ..mechanism.results import Result
from . import display
from .names import Names

Kind = dg.DagsterEventType


class Log:
    def __init__(self, instance: dg.DagsterInstance, run: dg.DagsterRun, names: Names) -> None:
        self.instance, self.run, self.names = instance, run, names

    @classmethod
    def of_new_run(
        cls,
        instance: dg.DagsterInstance,
        names: Names,
        job: str,
        assets: Sequence[str],
        config: Mapping[str, Any],
        tags: Mapping[str, str],
    ) -> Self:
        """The UI draws a run from its plan. A bare one will do, and the real one takes seconds."""
        keys = [names.key(asset) for asset in assets]
        steps = [key.to_python_identifier() for key in keys]
        snapshot = dg.GraphDefinition(names.of(job)).to_job().get_job_snapshot()
        plan = plans.ExecutionPlanSnapshot(
            [_planned(step, steps[:place][-1:]) for place, step in enumerate(steps)],
            artifacts_persisted=False,
            job_snapshot_id=snapshot.snapshot_id,
            step_keys_to_execute=steps,
        )
        instance.add_snapshot(snapshot)
        instance.add_snapshot(plan)
        run = dg.DagsterRun(
            names.of(job),
            run_config=config,
            tags=tags,
            asset_selection=frozenset(keys) or None,
            job_snapshot_id=snapshot.snapshot_id,
            execution_plan_snapshot_id=plans.create_execution_plan_snapshot_id(plan),
        )
        return cls(instance, instance.add_run(run), names)

    def step(self, result: Result, started: float) -> None:
        key, ended = self.names.key(result.name), result.ended
        self.event(Kind.STEP_START, started, "", key)
        if result.problems:
            error = SerializableErrorInfo("\n".join(result.problems), [], None)
            self.event(Kind.STEP_FAILURE, ended, error.message, key, StepFailureData(error, None))
            return
        tags = display.tags(result) | self._provenance(result)
        made = dg.AssetMaterialization(key, metadata=display.metadata(result), tags=tags)
        self.event(Kind.ASSET_MATERIALIZATION, ended, "", key, StepMaterializationData(made))
        if result.check:
            verdict = dg.AssetCheckEvaluation(key, result.check, **display.verdict(result))
            self.event(Kind.ASSET_CHECK_EVALUATION, ended, str(verdict.description), key, verdict)
        self.event(Kind.STEP_SUCCESS, ended, "", key, StepSuccessData(1000 * (ended - started)))

    def event(
        self, kind: Kind, at: float, message: str, key: dg.AssetKey | None = None, data: Any = None
    ) -> None:
        job, step = self.run.job_name, key.to_python_identifier() if key else None
        event = dg.DagsterEvent(
            kind.value, job, event_specific_data=data, message=message, step_key=step
        )
        level = logging.ERROR if event.is_failure else logging.DEBUG
        self.instance.handle_new_event(
            dg.EventLogEntry(None, level, "", self.run.run_id, at, step, job, event)
        )

    def _provenance(self, result: Result) -> dict[str, str]:
        tags = {
            provenance.CODE_VERSION_TAG: self.run.run_id,
            provenance.DATA_VERSION_TAG: display.data_version(result),
            provenance.DATA_VERSION_IS_USER_PROVIDED_TAG: "true",
        }
        for source in map(self.names.key, graph.parents(result.name)):
            tags[provenance.get_input_data_version_tag(source)] = display.STEADY_VERSION
            tags[provenance.get_input_event_pointer_tag(source)] = provenance.NULL_EVENT_POINTER
        return tags


def _planned(step: str, before: Sequence[str]) -> plans.ExecutionStepSnap:
    """Each follows the one before, which keeps them in order on the timeline."""
    handles = [StepOutputHandle(other, "result") for other in before]
    inputs = [plans.ExecutionStepInputSnap("before", "Nothing", handles)]
    return plans.ExecutionStepSnap(step, inputs, [], step, StepKind.COMPUTE, [])
