"""One history, whoever starts a run. The tests share one study, and run in this order."""

import dagster as dg
import pytest
from dagster._core.definitions.data_version import CachingStaleStatusResolver
from dagster._core.loader import LoadingContextForTest

import warehouse
from tests.helpers import query, record, write_study
from warehouse.assets import graph, history
from warehouse.assets.mechanism.findings import Finding
from warehouse.assets.mechanism.results import Result
from warehouse.assets.orchestration import display, location
from warehouse.errors import StudyError
from warehouse.outcome import Options
from warehouse.study.folder import Folder


@pytest.fixture(scope="module", autouse=True)
def recording():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv(history.SWITCH)
        yield


@pytest.fixture(scope="module")
def study(recording, tmp_path_factory):
    days = record(years=1)
    days.loc[40, "precipitation_mm"] = 2500
    path = write_study(tmp_path_factory.mktemp("history") / "my study", {"a": days})
    warehouse.refresh(path)
    return path


def instance_of(study):
    return dg.DagsterInstance.from_config(str(Folder.at(study).dagster_home))


def last_run(instance):
    """The run, and its materialisations and checks by asset."""
    [run] = instance.get_runs(limit=1)
    data = [entry.dagster_event.event_specific_data for entry in instance.all_logs(run.run_id)]
    made = [item.materialization for item in data if hasattr(item, "materialization")]
    checks = [item for item in data if isinstance(item, dg.AssetCheckEvaluation)]
    return run, *({i.asset_key.to_user_string(): i for i in items} for items in (made, checks))


def test_a_first_refresh_is_a_run_with_every_table_and_view(study):
    run, made, checks = last_run(instance_of(study))
    assert (run.job_name, run.is_success) == ("refresh", True)
    assert made.keys() >= {*graph.ASSETS, "current_outlook", "published", "report"}
    assert checks.keys() == graph.ASSETS.keys()
    assert made["basin_rainfall"].metadata["dagster/row_count"].value == 366
    reason = made["reservoir_curves"].metadata["skipped for every basin"].value
    assert reason == "reservoirs/ has no storage curve for it"


def test_an_impossible_value_is_a_row_of_a_failed_check(study):
    check = last_run(instance_of(study))[2]["observations"]
    [row] = check.metadata["findings"].records
    assert (check.passed, check.severity.value) == (False, "ERROR")
    shown = [row.data[name] for name in ("station", "date", "value", "bound", "file")]
    assert shown == ["a", "2000-02-10", "2500.0", "0 to 2000", "records/a.csv"]


def test_what_did_not_change_is_left_out_and_is_not_called_unsynced(study):
    (study / "stations.csv").write_text("station_id,name\na,Mill\n")
    warehouse.refresh(study)
    instance = instance_of(study)
    _, made, _ = last_run(instance)
    assert made.keys() == {"stations", "published", "alerts", "report"}
    assets = location.definitions(Folder.at(study)).resolve_asset_graph()
    statuses = CachingStaleStatusResolver(instance, assets, LoadingContextForTest(instance))
    assert {statuses.get_status(dg.AssetKey(name)).value for name in graph.ASSETS} == {"FRESH"}


def test_an_unknown_basin_fails_the_recalibration_and_its_run(study):
    with pytest.raises(StudyError, match="Did you mean 'a'"):
        warehouse.refresh(study, recalibrate=["A"])
    run, _, _ = last_run(instance_of(study))
    assert (run.job_name, run.is_failure) == ("recalibrate", True)
    assert run.run_config["resources"]["workspace"]["config"]["recalibrate"] == ["A"]


def test_a_deployment_keeps_the_history_once_it_has_run_the_study(study, tmp_path, monkeypatch):
    def command():
        with history.recorded("refresh", Folder.at(study), Options(), pytest.fail) as done:
            done.append(Result("published"))

    monkeypatch.setenv("DAGSTER_HOME", str(tmp_path))
    (tmp_path / "dagster.yaml").write_text("telemetry: {enabled: false}")
    deployment = dg.DagsterInstance.get()
    command()
    assert not deployment.get_runs()

    both = dg.Definitions.merge(
        *(warehouse.dagster_definitions(study, prefix=p) for p in (None, "b"))
    )
    job = both.resolve_job_def("my_study_refresh")
    part = [dg.AssetKey(["my_study", "stations"])]
    assert job.execute_in_process(instance=deployment, asset_selection=part).success
    command()
    run, made, _ = last_run(deployment)
    assert (run.job_name, list(made)) == ("my_study_refresh", ["my_study/published"])


def test_a_damaged_history_stops_nothing_and_a_partial_run_was_not_unfinished(study):
    (Folder.at(study).dagster_home / "history/runs.db").write_text("damaged" * 1000)
    for log in Folder.at(study).dagster_home.glob("history/runs.db-*"):
        log.unlink()
    assert warehouse.refresh(study).problems == ()
    statuses = query(study, "FROM refreshes ORDER BY refresh_id").status.tolist()
    assert statuses == ["published", "published", "failed", "partial", "published"]


def test_a_fault_in_recording_is_told_and_hides_no_error(tmp_path):
    (tmp_path / ".floodmark").mkdir()
    (tmp_path / ".floodmark/dagster").write_text("not a folder")
    told = []
    with (
        pytest.raises(StudyError),
        history.recorded("refresh", Folder(tmp_path), Options(), told.append),
    ):
        raise StudyError("no data")
    assert ["missing from Dagster's history" in message for message in told] == [True]


@pytest.mark.parametrize(
    ("severities", "passed", "severity"),
    [
        ([], True, "WARN"),
        (["warning"], False, "WARN"),
        (["warning"] * 200 + ["error"], False, "ERROR"),
    ],
)
def test_a_check_is_as_grave_as_its_gravest_finding(severities, passed, severity):
    verdict = display.verdict(Result("t", findings=[Finding("odd", s) for s in severities]))
    assert (verdict["passed"], verdict["severity"].value) == (passed, severity)
    assert passed or verdict["metadata"]["findings"].records[0].data["severity"] == severities[-1]
