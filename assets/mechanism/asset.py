"""Declaring an asset: a table's loader, or a function that derives its rows."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from sqlalchemy import Table

from quality.invariants import Invariant, rules
from warehouse.store import declare
from warehouse.store.declare import Field

from .derive import Derivation
from .findings import Finding, Findings
from .pace import DAILY, YEARLY, Pace
from .step import DONE, FAILED, SKIPPED, Step
from .workspace import Workspace

_FAST_CHECK = (
    "Every basin computes, and its rows pass a fast check of these rules. "
    "The job `validate` runs them with Great Expectations."
)
# Does the work, and returns metadata and what its check found.
Body = Callable[[Workspace], tuple[dict[str, Any], Findings]]


@dataclass(frozen=True)
class Asset:
    """It is named after its table, and has one check, which never stops the run."""

    table: Table
    body: Body
    after: list[str]
    check: str
    demands: str
    changes_with: str | None = None
    step: Step | None = None

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        """Its function, for a step that does the same on other rows."""
        return self._function(*arguments, **named)

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def subject(self) -> str:
        """The folder that it is declared in."""
        return self._function.__module__.split(".")[-2]

    @property
    def method(self) -> str:
        return inspect.getdoc(self._function) or ""

    @property
    def _function(self) -> Callable[..., Any]:
        return self.step.function if self.step else self.body


def table_asset(
    table: Table, *, after: list[str], check: str, demands: str, changes_with: str | None = None
) -> Callable[[Body], Asset]:
    """For a function that writes its table itself, as those that read the study's files do.

    A large table names a small one, or a query, that `changes_with` it and is read in its place.
    """
    return lambda body: Asset(table, body, after, check, demands, changes_with)


def _declared(
    whole_study: bool,
    comment: str,
    *,
    key: Sequence[Field],
    columns: Sequence[Field],
    invariants: Sequence[Invariant] = (),
    despite: Sequence[str] = (),
    pace: Pace = YEARLY,
    kept: bool = False,
    is_shown: bool = True,
) -> Callable[[Callable[..., Any]], Asset]:
    def decorate(function: Callable[..., Any]) -> Asset:
        declared = declare.table(function.__name__, comment, key, columns, kept, is_shown)
        return _derived(Step(declared, function, whole_study, invariants, despite, pace))

    return decorate


# Each declares the table that has the function's name, and makes the function its asset. The
# function gives one basin's rows, or for regional methods those of all basins. See `Step`.
per_basin = partial(_declared, False)
per_study = partial(_declared, True)


def like(
    other: Asset, comment: str, *more: Field, despite: Sequence[str] = (), pace: Pace = DAILY
) -> Callable[[Callable[..., Any]], Asset]:
    """Declares a table without a view, which has the columns of another."""
    own, count = declare.fields(other.table), len(other.table.info["key"])
    key, columns = own[:count], [*own[count:], *more]
    return per_basin(comment, key=key, columns=columns, despite=despite, pace=pace, is_shown=False)


def _derived(step: Step) -> Asset:
    def body(workspace: Workspace) -> tuple[dict[str, Any], Findings]:
        derivation = workspace.begun.pop(step.name, None) or Derivation(step, workspace)
        derivation.finish()
        known = workspace.statuses(step.name)
        states = [record.status.status for record in known.values()]
        counts = {f"basins {state}": states.count(state) for state in (DONE, SKIPPED, FAILED)}
        failed = [
            Finding(str(record.status.reason), basin=basin_id)
            for basin_id, record in known.items()
            if record.status.status == FAILED
        ]
        return {"basins recomputed": len(derivation.due)} | counts, failed

    demands = "".join(f"\n- {rule.demand}" for rule in rules(step.table, step.invariants))
    demands = f"{_FAST_CHECK}\n{demands}"
    return Asset(step.table, body, step.sources, "fast_check", demands, step=step)
