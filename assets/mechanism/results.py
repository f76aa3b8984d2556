"""What running an asset leaves for Dagster's history, in plain values."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .asset import Asset
from .findings import Findings
from .step import SKIPPED
from .workspace import Workspace, fingerprint


@dataclass(frozen=True)
class Result:
    name: str
    metadata: Mapping[str, Any] = field(default_factory=dict)
    # The same for as long as the asset and its findings are. None if it is made afresh every time.
    version: str | None = None
    check: str | None = None
    findings: Findings = field(default_factory=list)
    # The basins that it has no rows for, by reason.
    skipped: Mapping[str, list[str]] = field(default_factory=dict)
    is_wholly_skipped: bool = False
    # If there are any, it was not made.
    problems: Sequence[str] = ()
    ended: float = field(default_factory=time.time)


def run(asset: Asset, workspace: Workspace) -> Result:
    metadata, findings = asset.body(workspace)
    statuses = workspace.statuses(asset.name)
    skipped: dict[str, list[str]] = {}
    for basin_id, record in sorted(statuses.items()):
        if record.status.status == SKIPPED:
            skipped.setdefault(str(record.status.reason), []).append(basin_id)
    return Result(
        asset.name,
        {"dagster/row_count": workspace.database.count(asset.table)} | metadata,
        fingerprint(version(asset, workspace), findings),
        asset.check,
        findings,
        skipped,
        is_wholly_skipped=0 < len(statuses) == sum(map(len, skipped.values())),
    )


def version(asset: Asset, workspace: Workspace) -> str:
    """A derived table is not read for this: it changes when one of its basins is recomputed."""
    times = sorted((b, record.computed_at) for b, record in workspace.statuses(asset.name).items())
    if asset.step:
        return fingerprint(times)
    source = asset.changes_with or asset.table.fullname
    return fingerprint(times, workspace.database.digests(source, "''"))
