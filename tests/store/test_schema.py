import re
from pathlib import Path

import duckdb
import pytest

from warehouse.assets.graph import TABLES
from warehouse.errors import StudyError
from warehouse.store import schema
from warehouse.store.working import open_working
from warehouse.study.folder import Folder

FORMATS = sorted(Path(__file__).with_name("formats").glob("*.sql"))


def stored(path, sql):
    (path / ".floodmark").mkdir()
    with duckdb.connect(path / ".floodmark/working.duckdb") as connection:
        connection.execute(sql)
    return Folder.at(path)


def layout(database, table):
    return [column[:2] for column in database.rows(f"DESCRIBE {table.fullname}")]


def test_every_format_version_has_a_frozen_sample():
    assert [int(path.stem) for path in FORMATS] == list(range(1, schema.format_version() + 1))


@pytest.mark.parametrize("sample", FORMATS, ids=lambda path: path.stem)
def test_every_released_format_opens_whole(tmp_path, sample):
    (tmp_path / "new").mkdir()
    old, new = stored(tmp_path, sample.read_text()), Folder.at(tmp_path / "new")
    with open_working(old, TABLES, print) as opened, open_working(new, TABLES, print) as fresh:
        for table in TABLES.values():
            assert layout(opened, table) == layout(fresh, table), "a kept table needs a migration"
        for name in re.findall(r"INSERT INTO (\S+)", sample.read_text()):
            assert opened.count(TABLES[name.removeprefix("store.")]) == 1


def test_migrations_run_once_and_in_one_transaction(tmp_path, monkeypatch):
    folder = stored(tmp_path, FORMATS[0].read_text())
    monkeypatch.setattr(schema, "MIGRATIONS", tmp_path)
    (tmp_path / "0002_double.sql").write_text("UPDATE store.readings SET value = 2 * value")
    (tmp_path / "0003_faulty.sql").write_text("FROM nowhere")
    with pytest.raises(duckdb.Error), open_working(folder, TABLES, print):
        pass
    (tmp_path / "0003_faulty.sql").unlink()
    for _ in range(2):
        with open_working(folder, TABLES, print) as database:
            assert database.rows("SELECT value FROM store.readings") == [(3.0,)]


def test_a_derived_table_of_another_shape_is_rebuilt(tmp_path):
    folder = stored(tmp_path, FORMATS[0].read_text() + "CREATE TABLE store.model_skill (x INT);")
    with open_working(folder, TABLES, print) as database:
        assert list(database.read(TABLES["model_skill"])) == TABLES["model_skill"].columns.keys()


@pytest.mark.parametrize("name", [".floodmark/working.duckdb", "floodmark.duckdb"])
def test_a_newer_format_is_refused_untouched(tmp_path, name):
    newer = FORMATS[0].read_text() + "UPDATE store.warehouse_info SET format_version = 99;"
    folder = stored(tmp_path, newer)
    path = (tmp_path / ".floodmark/working.duckdb").rename(tmp_path / name)
    before = path.read_bytes()
    with pytest.raises(StudyError, match="format version 99"), open_working(folder, TABLES, print):
        pass
    assert path.read_bytes() == before
