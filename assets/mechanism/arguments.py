"""Gathering what a step's signature asks for."""

from typing import Any

import pandas as pd

from .inputs import Query
from .step import Step
from .workspace import WHOLE_STUDY, Workspace


def settings(step: Step, workspace: Workspace, basin_id: str) -> dict[str, Any]:
    chosen = workspace.study.settings
    return {name: chosen.section(kind, basin_id) for name, kind in step.sections.items()}


def of_basins(step: Step, workspace: Workspace, basin_ids: list[str]) -> list[dict[str, Any]]:
    queries = step.queries(workspace.tables)
    frames = {name: _by_basin(workspace, query, basin_ids) for name, query in queries.items()}
    if "previous" in step.parameters:
        earlier = _by_basin(workspace, Query.of(step.table), basin_ids)
        frames["previous"] = [
            rows[:0] if workspace.options.recalibrates(basin_id) else rows
            for basin_id, rows in zip(basin_ids, earlier, strict=True)
        ]
    found = []
    for position, basin_id in enumerate(basin_ids):
        given = {name: rows[position] for name, rows in frames.items()}
        given |= {name: None for name in step.optional if given[name].empty}
        given |= {"basin": workspace.basins[basin_id]} if "basin" in step.parameters else {}
        found.append(given | settings(step, workspace, basin_id))
    return found


def of_study(step: Step, workspace: Workspace, basin_ids: list[str]) -> dict[str, Any]:
    queries = step.queries(workspace.tables)
    given = {name: _read(workspace, query, basin_ids) for name, query in queries.items()}
    if "basins" in step.parameters:
        given["basins"] = {basin_id: workspace.basins[basin_id] for basin_id in basin_ids}
    return given | settings(step, workspace, WHOLE_STUDY)


def _read(workspace: Workspace, query: Query, basin_ids: list[str]) -> pd.DataFrame:
    chosen = {"basin_id": basin_ids} if query.is_per_basin else {}
    return workspace.database.select(query.sql, query.key, **chosen)


def _by_basin(workspace: Workspace, query: Query, basin_ids: list[str]) -> list[pd.DataFrame]:
    frame = _read(workspace, query, basin_ids)
    if not query.is_per_basin:
        return [frame] * len(basin_ids)
    groups = {key: rows.reset_index(drop=True) for key, rows in frame.groupby("basin_id")}
    empty = frame[:0]
    return [groups.get(basin_id, empty) for basin_id in basin_ids]
