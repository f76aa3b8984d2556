"""A refresh with nothing to do, and all that must not be taken for one."""

import os
import shutil
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest

import warehouse
from tests.helpers import edit, record, value, write_study
from tests.records.loading import opened
from warehouse import api, shipped
from warehouse.assets import graph
from warehouse.assets.mechanism.results import Result
from warehouse.assets.publish.standstill import note
from warehouse.outcome import Options
from warehouse.study import standstill
from warehouse.study.folder import Folder
from warehouse.study.standstill import Note, Start

SETTINGS = """
[[scenarios]]
name = "dam"
reservoir = "dam"
[[alerts]]
url = "${HOOK}"
"""
FILES = (
    *("basins.csv", "stations.csv", "review.csv", "dam.csv", "sql/mine.sql", "records/sub/a.csv"),
    *("peaks/a.csv", "forecasts/a.csv", "basins/a.prj", "rasters/a.tif", "reservoirs/a.csv"),
    *("floodmark.duckdb", ".floodmark/working.duckdb", ".floodmark/downloads/records/b.csv"),
    *("report/a.html", "report/static/page.js"),
)


@pytest.fixture
def still(tmp_path, monkeypatch):
    """A folder with a note that holds. Refreshing it gives "work" in place of any."""
    folder = Folder(tmp_path / "study")
    for name in FILES:
        (folder.root / name).parent.mkdir(parents=True, exist_ok=True)
        (folder.root / name).write_text("1")
    folder.settings.write_text(SETTINGS)
    monkeypatch.setenv("HOOK", "secret")
    monkeypatch.setattr(api, "_refresh", lambda *_: "work")
    start = standstill.start(folder, Options())
    since = start.time.timestamp()
    standstill.leave(folder, Note(start.inputs, since, since + 3600, {}, "", ["a problem"]))
    assert warehouse.refresh(folder.root) == "work"  # until it is sealed
    standstill.seal(folder)
    assert warehouse.refresh(folder.root).problems == ("a problem",)
    return folder.root


def rewrite_unseen(path):
    was = path.stat()
    while path.stat().st_ctime_ns == was.st_ctime_ns:  # the clock of files is coarse
        path.write_text("2")
        os.utime(path, ns=(was.st_atime_ns, was.st_mtime_ns))


@pytest.mark.parametrize("change", [os.unlink, rewrite_unseen])
@pytest.mark.parametrize("name", FILES)
def test_any_file_that_was_read_or_written_counts(still, name, change):
    change(still / name)
    assert warehouse.refresh(still) == "work"


@pytest.mark.parametrize(
    "change",
    [
        lambda study, _: edit(study / "floodmark.toml", 'name = "dam"', "name = "),
        lambda study, _: (study / "floodmark.duckdb.wal").touch(),
        lambda study, _: (study / "misplaced.csv").touch(),
        lambda study, _: (study / "records/new.csv").symlink_to("nowhere"),
        lambda study, _: (study / ".floodmark/standstill.json").write_text("[1"),
        lambda _, patch: patch.delenv("HOOK"),
        lambda _, patch: patch.setattr(shipped, "code_digest", lambda: "another"),
        lambda _, patch: patch.setattr(shipped, "_digest_of_the_rest", lambda: "another"),
    ],
)
def test_so_does_all_else_that_a_refresh_depends_on(still, change, monkeypatch):
    change(still, monkeypatch)
    assert warehouse.refresh(still) == "work"


def test_options_a_copy_and_the_clock_count_but_a_log_does_not(still, tmp_path):
    for option in ("recalibrate", "allow_empty", "allow_shorter"):
        assert warehouse.refresh(still, **{option: True}) == "work"
    assert warehouse.refresh(shutil.copytree(still, tmp_path / "copy")) == "work"
    start = standstill.start(Folder(still), Options())
    for hours in (-1, 1):
        then = start._replace(time=start.time + timedelta(hours=hours))
        assert standstill.holding(Folder(still), then) is None
    (still / "refresh.log").write_text("Nothing has changed")
    assert warehouse.refresh(still) != "work"


def test_only_the_code_of_tables_is_in_their_digest():
    of_tables = {path.as_posix() for path in shipped._files() if shipped._makes_tables(path)}
    others = {path.as_posix() for path in shipped._files()} - of_tables
    for name in ("templates/page.html", "static/page.js", "report/site.py", "sql/parts.sql"):
        assert any(path.endswith(name) for path in others)
    for name in ("runoff/kernel.py", "quality/suite.py", "assets/runoff/calibration.py"):
        assert any(path.endswith(name) for path in of_tables)


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    calendar = '[basins.a.calendar]\ntimezone = "Europe/Berlin"\nday_start_hour = 9\n'
    with opened(write_study(tmp_path_factory.mktemp("notes"), {"a": record(1)}, calendar)) as one:
        yield one


def until(workspace, hour, row=None, results=(), problems=()):
    """Of the note of a refresh that began at that hour of 1 July 2030, with that row stored."""
    folder, database = workspace.study.folder, workspace.database
    standstill.withdraw(folder)
    database.rows("BEGIN")
    if row:
        table, given = row
        fill = {"VARCHAR": "'a'", "DATE": "'2030-01-01'", "TIMESTAMP": "'2030-01-01'"}
        columns = database.rows(f"DESCRIBE store.{table}")
        cells = {name: fill.get(kind, "0") for name, kind, null, *_ in columns if null == "NO"}
        cells |= {name: f"'{cell}'" for name, cell in given.items()}
        listed = ", ".join(f'{cell} AS "{name}"' for name, cell in cells.items())
        database.rows(f"INSERT INTO store.{table} BY NAME SELECT {listed}")
    start = Start("", datetime(2030, 7, 1, hour, tzinfo=UTC))
    note(workspace, start, graph.ASSETS.values(), results, problems)
    database.rows("ROLLBACK")
    standstill.seal(folder)
    left = standstill.holding(folder, start)
    return left and f"{datetime.fromtimestamp(left.until, UTC):%d %H:%M}"


@pytest.mark.parametrize(
    ("hour", "row", "expected"),
    [
        (3, None, "01 07:00"),  # 9 in Berlin's summer
        (23, None, "02 00:00"),
        (3, ("forecast_outlooks", {"valid_until": "2030-07-01 03:10"}), "01 03:10"),
        (3, ("forecast_outlooks", {"valid_until": "2030-07-01 02:50"}), "01 07:00"),
        (3, ("misdated_readings", {"time": "2030-07-01 17:20"}), "01 03:20"),
        (3, ("basin_products", {"lost_at": "2030-06-24 03:30"}), "01 03:30"),
        (3, ("observation_revisions", {"revised_at": "2030-06-24 03:40"}), "01 03:40"),
        (3, ("basin_status", {"product": "model_states", "status": "failed"}), None),
        (3, ("basin_status", {"product": "basins", "status": "failed"}), "01 07:00"),
    ],
)
def test_a_note_holds_until_the_clock_could_change_anything(workspace, hour, row, expected):
    if datetime(2030, 7, 1).astimezone().utcoffset():
        pytest.skip("this machine's own midnight may come first")
    assert until(workspace, hour, row) == expected


def test_what_is_to_be_tried_again_leaves_no_note(workspace):
    assert until(workspace, 3, problems=["a.csv, line 2: 'x' is no number."])
    assert not until(workspace, 3, problems=["a.csv: it cannot be read (Input/output error)."])
    assert not until(workspace, 3, results=[Result("alerts", problems=["not delivered"])])


def test_the_command_loads_no_library_leaves_no_run_and_keeps_its_status(tmp_path):
    study = write_study(tmp_path, {"a": record(1)})
    (study / "records/bad.csv").write_text("date,precipitation_mm\n2000-01-01,1\n2000-01-02,x\n")
    outcome = warehouse.refresh(study)
    assert warehouse.refresh(study) == outcome
    script = (
        "import atexit, sys; from warehouse.cli.app import main;"
        "atexit.register(lambda: print(*sys.modules)); main()"
    )
    command = [sys.executable, "-c", script, "refresh", study]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("Nothing has changed")
    assert "Set aside: records/bad.csv, line 3" in done.stderr
    assert not {"pandas", "numba", "scipy", "sqlalchemy", "dagster"} & set(done.stdout.split())
    assert value(study, "SELECT count(*) FROM refreshes") == 1
    with opened(study):  # as any run does, in Dagster too, even if it is then killed
        folder = Folder.at(study)
        assert not (folder.state / "standstill.json").exists()
