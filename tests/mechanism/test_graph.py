import re
import tomllib
from importlib import import_module

import dagster as dg
import duckdb
import pytest
from dagster._core.instance import InstanceRef

import warehouse
from tests.helpers import ROOT, edit, record, write_study
from warehouse.assets import graph
from warehouse.assets.subjects import SUBJECTS
from warehouse.errors import StudyError
from warehouse.study.folder import STUDY_VARIABLE


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    """What the checkout's pyproject.toml names, for a study that is not yet refreshed."""
    settings = '[refresh]\nschedule = "30 5 * * *"'
    study = write_study(tmp_path_factory.mktemp("graph"), {"a": record(years=1)}, settings)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["dg"]["project"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(STUDY_VARIABLE, str(study))
        return import_module(project["code_location_target_module"]).for_ui()


def run(study, job="refresh", **options):
    definitions = warehouse.dagster_definitions(study, prefix="")
    return definitions.resolve_job_def(job).execute_in_process(**options)


def test_the_graph_loads_with_lineage_descriptions_jobs_and_the_studys_schedule(loaded):
    dg.Definitions.validate_loadable(loaded)
    assert loaded.resolve_schedule_def("daily_refresh").cron_schedule == "30 5 * * *"
    assert {job.name for job in loaded.jobs} == {"refresh", "recalibrate", "validate"}
    assets = loaded.resolve_asset_graph()
    assert all(node.description and node.is_materializable for node in assets.asset_nodes)
    assert {node.group_name for node in assets.asset_nodes} == set(SUBJECTS)

    def before(name):
        return {key.path[0] for key in dg.AssetSelection.assets(name).upstream().resolve(assets)}

    for node in assets.asset_nodes:
        groups = [assets.get(parent).group_name for parent in node.parent_keys]
        assert all(SUBJECTS.index(group) <= SUBJECTS.index(node.group_name) for group in groups)
    for name, asset in graph.ASSETS.items():
        assert set(asset.after) <= before(name)
    assert before("published") == {*graph.ASSETS, "published"}
    assert {"forecast_outlooks", "current_states"} < before("current_outlook")
    assert "design_floods" in before("flood_discharge")


def test_the_checkouts_instance_is_that_of_the_study(tmp_path, monkeypatch):
    study = write_study(tmp_path / "study", {})
    monkeypatch.setenv(STUDY_VARIABLE, str(study))
    with dg.DagsterInstance.from_ref(
        InstanceRef.from_dir(str(tmp_path), config_dir=str(ROOT))
    ) as dev:
        dev.add_run(dg.DagsterRun("refresh"))
        assert not dev.telemetry_enabled
    with dg.DagsterInstance.from_config(str(study / ".floodmark/dagster")) as own:
        assert own.get_runs_count() == 1
        assert not own.telemetry_enabled


def test_the_job_recalibrates_the_listed_basin_checks_each_table_and_draws(study):
    (study / "report" / "index.html").unlink()
    config = {"resources": {"workspace": {"config": {"recalibrate": ["birch"]}}}}
    result = run(study, "recalibrate", run_config=config)
    [calibrations] = result.asset_materializations_for_node("calibrations")
    assert calibrations.metadata["basins recomputed"].value == 1
    assert (study / "report" / "index.html").is_file()
    checks = result.get_asset_check_evaluations()
    assert len(checks) == len(graph.ASSETS)
    assert [check.asset_key.path for check in checks if not check.passed] == [["observations"]]


def test_part_of_the_graph_cannot_publish_stale_results(study):
    edit(study / "basins.csv", "Birch Beck,85", "Birch Beck,95")
    with pytest.raises(StudyError, match="out of date"):
        run(study, asset_selection=[dg.AssetKey("basins"), dg.AssetKey("current_outlook")])
    with duckdb.connect(study / ".floodmark/working.duckdb") as working:
        last = working.sql("SELECT arg_max(status, refresh_id) FROM store.refreshes")
        assert last.fetchall() == [("failed",)]


def test_each_asset_follows_only_from_its_own_subject_and_those_before_it():
    for asset in graph.ASSETS.values():
        earlier = SUBJECTS[: SUBJECTS.index(asset.subject) + 1]
        assert {graph.ASSETS[name].subject for name in asset.after} <= set(earlier), asset.name


def test_a_query_reads_no_table_that_is_written_after_its_step():
    order = {name: place for place, name in enumerate(graph.ASSETS)}
    for asset in graph.ASSETS.values():
        for query in asset.step.queries(graph.TABLES).values() if asset.step else ():
            read = set(re.findall(r"store\.(\w+)", query.sql)) & order.keys()
            assert read <= {before.name for before in graph.leading_to(asset.name)}, asset.name


def test_folders_and_import_rules_name_the_same_subjects():
    for parent, others in (
        ("assets", {"mechanism", "orchestration"}),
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


def test_a_yearly_table_reads_no_daily_one_whose_rows_have_no_date():
    """It could not be cut at the running year, so each new day would recompute it."""
    steps = {name: asset.step for name, asset in graph.ASSETS.items() if asset.step}
    daily = {name for name, step in steps.items() if not step.pace.is_yearly}
    for step in (step for step in steps.values() if step.pace.is_yearly):
        for query in step.queries(graph.TABLES).values():
            assert query.day or query.key == ("basin_id",) or not daily & set(query.sources), step


def test_the_morning_does_not_wait_for_the_slowest_tables():
    morning, later = ({asset.name for asset in stage} for stage in graph.stages())
    assert {"issued_outlooks", "forecast_hydrographs", "critical_rain"} <= morning
    assert {"stochastic_rain_floods", "warning_skill", "regression_floods", "event_models"} <= later
