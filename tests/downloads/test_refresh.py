"""Downloads within a study."""

import shutil

import pytest

import warehouse
from tests.downloads.answers import CSV, says
from tests.helpers import query, value, write_study
from tests.records.loading import load
from warehouse.errors import StudyError
from warehouse.study.folder import Folder

FORECAST = b"basin_id,issued,date,precipitation_mm\na,2020-01-02,2020-01-03,9\n"


def entry(server, path="records/a.csv", query=""):
    return f'[[downloads]]\nurl = "{server.url}/a{query}"\npath = "{path}"\n'


def test_values_outlive_their_copy_and_their_server(tmp_path, server, monkeypatch):
    monkeypatch.setenv("KEY", "very-secret")
    rolling = '[[files]]\npattern = "records/a.csv"\nrolling = true\nstation_id = "b"\n'
    study = write_study(tmp_path, {}, entry(server, query="?key=${KEY}") + rolling)
    (study / "basins.csv").write_text("basin_id,area_km2,forcing_station_id\na,10,b\n")
    (study / "records").rmdir()
    server.will(says(b"# ?key=very-secret\n" + CSV))
    load(study)
    server.will(says(b"date,precipitation_mm\n2020-01-02,3\n"))
    assert warehouse.refresh(study).problems == ()
    for path in study.rglob("*"):
        assert path.is_dir() or b"very-secret" not in path.read_bytes()

    shutil.rmtree(study / ".floodmark")
    server.will(says(status=503))
    [problem] = warehouse.refresh(study).problems
    assert problem.startswith("records/a.csv: the download failed: the server answered 503")
    assert value(study, "SELECT list(value ORDER BY time) FROM store.observations") == [1.5, 3]
    [row] = query(study, "FROM downloads").itertuples()
    assert (row.url, row.status, row.reason) == (f"{server.url}/a", "failed", problem)


def test_a_failure_clears_and_a_removed_entry_is_unloaded(tmp_path, server):
    study = write_study(tmp_path, {}, entry(server) + entry(server, "peaks/a.csv"))
    server.will(says(status=404))
    with pytest.raises(StudyError, match="404 Not Found"):
        load(study)
    peaks = says(b"date,peak_m3s\n1990-01-01,7\n", ETag='"1"')
    server.will(says(b"date,discharge_m3s\n1990-01-01,7\n"))
    assert load(study) == ([7, 7], ())

    (study / "floodmark.toml").write_text(entry(server, "peaks/a.csv"))
    server.will(peaks, says(status=304))
    assert load(study) == load(study) == ([7], ())
    assert server.heard[1][1]["If-None-Match"] == '"1"'
    assert not (study / ".floodmark/downloads/records").exists()


def test_a_download_neither_hides_lost_records_nor_stops_others(tmp_path, server):
    study = write_study(tmp_path, {}, entry(server) + entry(server, "forecasts/f.csv", "?${UNSET}"))
    (study / "records/own.csv").write_bytes(CSV)
    server.will(says(CSV))
    values, [problem] = load(study)
    assert (len(values), "UNSET" in problem) == (4, True)
    (study / "records/own.csv").unlink()
    with pytest.raises(StudyError, match="holds no files"):
        load(study)


def test_forecasts_are_found_like_the_users_own(tmp_path, server):
    study = write_study(tmp_path, {}, entry(server, "forecasts/model/f.csv"))
    (study / "records/own.csv").write_bytes(CSV)
    server.will(says(FORECAST), says(b"error,message\n1,Try later\n"))
    assert [len(load(study)[1]) for _ in range(2)] == [0, 1]
    folder = Folder.at(study)
    [path] = folder.files("forecasts")
    assert (folder.name_of(path), path.read_bytes()) == ("forecasts/model/f.csv", FORECAST)


def test_two_downloads_cannot_share_a_path(tmp_path, server):
    with pytest.raises(StudyError, match="Give each its own"):
        load(write_study(tmp_path, {}, entry(server) + entry(server, "records//A.csv")))


def test_a_download_that_broke_off_is_refused_and_asked_for_anew(tmp_path, server):
    lines = [b"date,precipitation_mm\n", *(b"2020-01-%02d,1\n" % day for day in range(1, 31))]
    study = write_study(tmp_path, {}, entry(server))
    server.will(says(b"".join(lines), ETag='"1"'))
    load(study)
    server.will(says(b"".join(lines[:9]), ETag='"2"'))
    kept, [problem] = load(study)
    assert (len(kept), "lost its end" in problem) == (30, True)
    server.will(says(b"".join(lines), ETag='"2"'))
    assert load(study) == (kept, ())
    assert "If-None-Match" not in server.heard[0][1]
