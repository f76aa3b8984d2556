"""Publishing over a file that others hold, by Windows' rules, or whose marks are lost."""

import os
import shutil
from pathlib import Path

import duckdb
import pytest

from tests.helpers import query, value
from warehouse import system
from warehouse.assets.graph import TABLES
from warehouse.store import published
from warehouse.store.publication import publish
from warehouse.store.working import open_working
from warehouse.study.folder import Folder

pytestmark = pytest.mark.slow

EDITION = "SELECT basin_id FROM basins"


def release(folder, edition):
    """Returns where the file before was set aside."""
    with open_working(folder, TABLES, print) as database:
        database.rows("DELETE FROM store.basins")
        database.rows("INSERT INTO store.basins (basin_id) VALUES (?)", [edition])
        return publish(database, TABLES, folder)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    release(folder := Folder.at(tmp_path_factory.mktemp("first")), "1")
    return folder


@pytest.fixture
def folder(first, tmp_path):
    return Folder.at(shutil.copytree(first.root, tmp_path / "study"))


def hold(monkeypatch, path, may_move=False, refusals=10**6):
    """An open file is never replaced, and is moved only if its holder agrees."""
    rename, left = os.replace, iter(range(refusals))

    def replace(source, target):
        is_barred = (Path(target) == path and path.exists()) or (source == path and not may_move)
        if is_barred and next(left, None) is not None:
            raise PermissionError(13, "Access is denied")
        rename(source, target)

    monkeypatch.setattr(Path, "replace", lambda self, to: replace(self, to) or Path(to))
    monkeypatch.setattr(system, "PAUSES_SECONDS", (0, 0))


def in_the_file(folder):
    with duckdb.connect(folder.published, read_only=True) as client:
        return client.sql(EDITION).fetchone()[0]


@pytest.mark.parametrize("holder", [{"may_move": True}, {"refusals": 3}])
def test_a_reader_that_agrees_or_soon_leaves_stops_nothing(folder, monkeypatch, holder):
    hold(monkeypatch, folder.published, **holder)
    assert release(folder, "2") is None
    assert in_the_file(folder) == "2"
    assert query(folder.root, "FROM quality_issues").empty
    assert not list(folder.state.glob(".old*"))


def test_a_reader_that_stays_keeps_nobody_else_from_the_news(folder, monkeypatch):
    hold(monkeypatch, folder.published)
    for edition in "23":
        earlier = published.connect(folder)
        release(folder, edition)
        assert (in_the_file(folder), value(folder.root, EDITION)) == ("1", edition)
        earlier.close()
    problem = value(folder.root, "SELECT message FROM quality_issues WHERE check_name = 'refused'")
    assert "another program has it open" in problem
    assert len(list(published.waiting_room(folder).iterdir())) == 1

    monkeypatch.undo()
    assert release(folder, "4") is None
    assert (in_the_file(folder), value(folder.root, EDITION)) == ("4", "4")
    assert query(folder.root, "FROM quality_issues").empty
    assert not published.waiting_room(folder).exists()


def test_a_held_file_that_was_written_to_is_set_aside_once(folder, monkeypatch):
    duckdb.connect(folder.published).execute("CREATE TABLE mine AS SELECT 42").close()
    hold(monkeypatch, folder.published)
    assert release(folder, "2") is None
    assert not (folder.root / "set-aside").exists()
    monkeypatch.undo()
    kept = release(folder, "3") / folder.published.name
    assert duckdb.connect(kept).sql("FROM mine").fetchall() == [(42,)]


@pytest.mark.parametrize("saved", [None, "TABLE mine", "OR REPLACE VIEW peaks"])
def test_without_its_marks_a_file_is_set_aside_only_if_it_holds_more(folder, saved):
    if saved:
        duckdb.connect(folder.published).execute(f"CREATE {saved} AS (SELECT 42)").close()
    shutil.rmtree(folder.state)
    assert (release(folder, "2") is not None) == bool(saved)
