"""The sensor's and schedule's decisions. tests/cli/test_ui.py has the daemon act on them."""

import os
import time
from types import SimpleNamespace

import dagster as dg
import pytest

from tests.helpers import write_study
from warehouse.assets.orchestration import automation
from warehouse.assets.orchestration.names import Names
from warehouse.study.folder import Folder
from warehouse.study.study import Study

Status = dg.DagsterRunStatus


@dg.job
def refresh():
    pass


class Daemon:
    """Stands in for Dagster's, with a clock that the test moves."""

    def __init__(self, root, instance):
        self.root, self.instance, self.cursor, self.now = root, instance, None, time.time()

    def start(self):
        definitions = automation.triggers(Study.open(Folder.at(self.root)), refresh, Names())
        [self.schedule], [self.sensor] = definitions.schedules, definitions.sensors

    def write(self, name, text="x"):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text)

    def add_run(self, status, tags):
        return self.instance.add_run(dg.DagsterRun("refresh", tags=tags, status=status))

    def tick(self, after_seconds=0, status=Status.SUCCESS):
        self.now += after_seconds
        context = dg.build_sensor_context(self.instance, cursor=self.cursor)
        result = self.sensor.evaluate_tick(context)
        self.cursor = result.cursor
        runs = [self.add_run(status, request.tags) for request in result.run_requests]
        return runs[0] if runs else None

    def fires(self, status=Status.SUCCESS):
        return self.tick(0, status) or self.tick(30, status)

    def end(self, run):
        self.instance.report_dagster_event(
            dg.DagsterEvent("PIPELINE_SUCCESS", "refresh"), run.run_id
        )


@pytest.fixture
def daemon(tmp_path, monkeypatch):
    with dg.DagsterInstance.ephemeral() as instance:
        daemon = Daemon(write_study(tmp_path, {}, settings=""), instance)
        monkeypatch.setattr(automation, "time", SimpleNamespace(time=lambda: daemon.now))
        daemon.write("records/a.csv")
        daemon.start()
        assert daemon.fires()
        yield daemon


def test_adding_changing_or_removing_any_input_starts_one_run(daemon):
    daemon.write("floodmark.toml", '[[scenarios]]\nname = "dam"\nreservoir = "dam.csv"')
    assert daemon.fires()
    folders = ("records/2024", "peaks", "forecasts", "basins", "rasters", "reservoirs")
    others = ("Stations.xlsx", "review.csv", "dam.csv", "sql/source.sql")
    for name in (*others, *(f"{folder}/b.csv" for folder in folders)):
        daemon.write(name)
        assert daemon.fires(), name
        daemon.write(name, "longer")
        assert daemon.fires(), name
        (daemon.root / name).unlink()
        assert daemon.fires(), name
    assert not daemon.fires()


def test_a_correction_that_keeps_size_and_time_is_seen(daemon):
    path = daemon.root / "records/a.csv"
    before = path.stat()
    while path.stat().st_ctime_ns == before.st_ctime_ns:
        path.write_text("y")
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert daemon.fires()


def test_outputs_and_clutter_start_nothing(daemon):
    outputs = "floodmark.duckdb .floodmark/downloads/records/b.csv report/index.html set-aside/a"
    clutter = "refresh.log ~$basins.xlsx records/.a.csv.swp records/a.csv~ sql/.#a.sql sql/a.sql~"
    for name in f"{outputs} {clutter}".split():
        daemon.write(name)
    assert not daemon.fires()


def test_a_copy_under_way_is_waited_for(daemon):
    for size in range(2, 6):
        daemon.write("records/a.csv", "x" * size)
        assert not daemon.tick(20)
    assert not daemon.tick(29)
    assert daemon.tick(1)


def test_changes_during_a_run_give_one_more_when_it_ends(daemon):
    daemon.write("records/b.csv")
    running = daemon.fires(Status.STARTED)
    for name in ("records/c.csv", "records/d.csv"):
        daemon.write(name)
        assert not daemon.fires()
    daemon.end(running)
    assert daemon.fires()
    assert not daemon.fires()


def test_a_restart_runs_only_if_files_changed_meanwhile(daemon):
    daemon.start()
    assert not daemon.fires()
    daemon.write("records/b.csv")
    daemon.start()
    assert daemon.fires()


@pytest.mark.parametrize("status", [Status.FAILURE, Status.CANCELED, Status.STARTED])
def test_a_failed_or_killed_run_is_repeated_only_after_a_restart(daemon, status):
    daemon.write("records/b.csv")
    assert daemon.fires(status)
    assert not daemon.fires()
    daemon.start()
    assert daemon.fires()


def test_the_switch_works_at_once_and_broken_settings_are_left_to_the_run(daemon):
    daemon.write("floodmark.toml", "[refresh]\nwatch_files = false")
    assert not daemon.fires()
    daemon.write("floodmark.toml", "[refresh")
    assert daemon.fires()


def test_scheduled_runs_do_not_pile_up(daemon, monkeypatch):
    monkeypatch.setattr(dg.ScheduleEvaluationContext, "instance", daemon.instance)

    def tick():
        return daemon.schedule.evaluate_tick(dg.build_schedule_context()).run_requests

    [request] = tick()
    running = daemon.add_run(Status.STARTED, request.tags)
    assert not tick()
    daemon.end(running)
    assert tick()
