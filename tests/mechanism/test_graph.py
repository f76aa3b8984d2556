import re
import tomllib

import dagster as dg
import pytest
from warehouse.assets.graph import open_workspace
from warehouse.assets.subjects import SUBJECTS

from tests.helpers import ROOT, edit
from warehouse.assets import definitions, graph
from warehouse.errors import StudyError
from warehouse.outcome import Options, Progress
from warehouse.study.folder import STUDY_VARIABLE, Folder
from warehouse.study.study import Study


def materialise(study, selection=None):
    with open_workspace(Study.open(Folder.at(study)), Options(), Progress()) as workspace:
        resources = {"workspace": workspace, "io_manager": dg.mem_io_manager}
        return dg.materialize(definitions.ASSETS, selection=selection, resources=resources)


def test_the_graph_loads_with_lineage_descriptions_and_the_studys_schedule(study, monkeypatch):
    edit(study / "floodmark.toml", '# schedule = "0 6', 'schedule = "30 5')
    monkeypatch.setenv(STUDY_VARIABLE, str(study))
    loaded = definitions.for_ui()
    dg.Definitions.validate_loadable(loaded)
    assert loaded.resolve_schedule_def("daily_refresh").cron_schedule == "30 5 * * *"
    graph = loaded.resolve_asset_graph()
    assert all(node.description and node.is_materializable for node in graph.asset_nodes)
    upstream = dg.AssetSelection.assets("report", "alerts").upstream().resolve(graph)
    assert upstream == graph.get_all_asset_keys()


def test_suites_appear_as_asset_checks_and_the_report_is_drawn(study):
    (study / "report" / "index.html").unlink()
    checks = materialise(study).get_asset_check_evaluations()
    assert len(checks) == len(definitions.ASSETS) - 3
    assert (study / "report" / "index.html").is_file()
    assert [check.asset_key.path for check in checks if not check.passed] == [["observations"]]


def test_part_of_the_graph_cannot_publish_stale_results(study):
    edit(study / "basins.csv", "Birch Beck,85", "Birch Beck,95")
    with pytest.raises(StudyError, match="out of date"):
        materialise(study, ["basins", "published"])


def test_each_asset_follows_only_from_its_own_subject_and_those_before_it():
    for asset in graph.ASSETS.values():
        earlier = SUBJECTS[: SUBJECTS.index(asset.subject) + 1]
        assert {graph.ASSETS[name].subject for name in asset.after} <= set(earlier), asset.name
    groups = {group for asset in definitions.ASSETS for group in asset.group_names_by_key.values()}
    assert groups == set(SUBJECTS)


def test_a_query_reads_no_table_that_is_written_after_its_step():
    order = {name: place for place, name in enumerate(graph.ASSETS)}
    for asset in graph.ASSETS.values():
        for query in asset.step.queries(graph.TABLES).values() if asset.step else ():
            read = set(re.findall(r"store\.(\w+)", query.sql)) & order.keys()
            assert read <= {before.name for before in graph.leading_to(asset.name)}, asset.name


def test_folders_and_import_rules_name_the_same_subjects():
    for parent, others in (
        ("assets", {"mechanism"}),
        ("warehouse/hydrology", set()),
        ("sql/views", set()),
    ):
        folders = {path.parent.name for path in (ROOT / parent).glob("*/*.*")}
        assert folders - others - {"__pycache__"} <= set(SUBJECTS), parent
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"][
        "contracts"
    ]
    [layers] = (
        c["layers"] for c in contracts if c.get("containers") == ["assets", "warehouse.hydrology"]
    )
    assert [layer.strip("()") for layer in reversed(layers)] == list(SUBJECTS[:-1])
