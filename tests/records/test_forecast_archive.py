"""Loading forecasts into a study of two basins."""

import json
import os
from types import SimpleNamespace

import pandas as pd
import pytest

from tests.readers.forecasts.feeds import open_meteo, stamps
from tests.records.loading import opened
from warehouse.assets.records.downloads import downloads
from warehouse.assets.records.forecast_archive import ARCHIVE
from warehouse.assets.records.forecasts import forecasts
from warehouse.assets.records.stations_and_basins import basins

BASINS = "basin_id,area_km2,longitude,latitude\na,100,7,52\nb,100,9,47\n"


@pytest.fixture
def study(tmp_path):
    for folder in ("forecasts", ".floodmark"):
        (tmp_path / folder).mkdir()
    (tmp_path / "basins.csv").write_text(BASINS)
    return tmp_path


def load(study):
    with opened(study) as workspace:
        downloads.body(workspace)
        basins.body(workspace)
        forecasts.body(workspace)
        read = workspace.database.read
        return SimpleNamespace(
            latest=read(forecasts.table), archive=read(ARCHIVE), problems=workspace.problems()
        )


def write(study, issued, first, rain, name="f.csv", member=""):
    days = pd.date_range(first, periods=len(rain))
    rows = {"basin_id": "a", "issued": issued, "member": member, "date": days}
    pd.DataFrame(rows | {"precipitation_mm": rain}).to_csv(study / "forecasts" / name, index=False)


def test_an_issue_outlives_its_file_and_never_stands_in(study):
    write(study, "2025-05-01", "2025-05-01", [92, 3])
    load(study)
    write(study, "2025-05-02", "2025-05-02", [1, 2])
    found = load(study)
    assert found.archive.precipitation_mm.tolist() == [92, 3, 1, 2]
    assert found.latest.precipitation_mm.tolist() == [92, 1, 2]
    assert found.latest.is_earlier.tolist() == [True, False, False]
    assert found.latest.day_share.tolist() == [1, 1, 1]
    (study / "forecasts/f.csv").unlink()
    found = load(study)
    assert (len(found.archive), len(found.latest)) == (4, 0)


def test_an_issue_read_again_replaces_its_rows_unless_it_is_faulty(study):
    for rain, kept in (([1, 2, 3], [1, 2, 3]), ([4, 5], [4, 5]), ([-1], [4, 5])):
        write(study, "2025-05-01", "2025-05-01", rain)
        assert load(study).archive.precipitation_mm.tolist() == kept


def test_members_in_several_files_make_one_issue(study):
    write(study, "2025-05-01", "2025-05-01", [10, 4], "1.csv", "1")
    load(study)
    write(study, "2025-05-01", "2025-05-01", [30, 0], "2.csv", "2")
    archive = load(study).archive
    assert archive[["precipitation_mm", "highest_mm"]].to_numpy().tolist() == [[20, 30], [2, 4]]


@pytest.mark.parametrize(
    ("first", "rain", "issues"),
    [("2025-05-02", [7, 8], 1), ("2025-04-01", [1, 2], 1), ("2025-04-30", [7, 8], 2)],
)
def test_a_corrected_time_of_issue_withdraws_the_mistyped_one(study, first, rain, issues):
    write(study, first, "2025-05-01", rain)
    load(study)
    write(study, "2025-05-01", "2025-05-01", [1, 2])
    assert load(study).archive.issued.nunique() == issues


def save(study, first, rain, at, name="a.json", **more):
    """A reply of Open-Meteo, which names no time of issue."""
    daily = {"time": stamps(first, len(rain), "D", "%F"), "precipitation_sum": rain} | more
    (path := study / "forecasts" / name).write_text(json.dumps(open_meteo(daily=daily)))
    os.utime(path, (pd.Timestamp(at).timestamp(),) * 2)
    return str(load(study).latest.issued.max())


def test_an_old_reply_never_looks_fresh(study):
    assert save(study, "2025-05-01", [1, 2], "2025-05-01 06:00") == "2025-05-01 06:00:00"
    assert save(study, "2025-05-01", [1, 2], "2025-05-01 18:00") == "2025-05-01 06:00:00"
    assert save(study, "2025-05-01", [1, 9], "2025-05-01 19:00") == "2025-05-01 19:00:00"
    assert save(study, "2025-05-02", [3, 4], "2025-05-09 06:00") == "2025-05-02 00:00:00"
    assert save(study, "2025-05-02", [3, 5], "2025-05-09 07:00") == "2025-05-02 00:00:01"
    assert save(study, "2025-04-20", [0], "2025-05-10", "old.json") == "2025-05-02 00:00:01"
    assert load(study).archive.issued.nunique() == 5


def test_a_reply_takes_the_basins_height_and_a_stray_one_casts_doubt(study):
    (study / "basins").mkdir()
    (study / "basins/a.csv").write_text("elevation_m,area_km2\n1000,75\n1800,25\n")
    save(study, "2025-05-01", [1], "2025-05-01 06:00", temperature_2m_mean=[10])
    assert load(study).latest.temperature_c.tolist() == [10 - 6.5]  # from 200 m to 1200 m
    stray = open_meteo(at=(20, 52), daily={"time": ["2025-05-02"], "precipitation_sum": [80]})
    (study / "forecasts/new.json").write_text(json.dumps(stray))
    found = load(study)
    assert "no basin is near" in found.problems[0]
    assert "new.json" in found.latest.doubt[0]


def test_a_real_archive_is_kept_whole(study, data):
    (study / "basins.csv").write_text("basin_id,area_km2\nquebec,500\n")
    (study / "forecasts/old").symlink_to(data / "studies/quebec/forecasts")
    archive = load(study).archive
    assert (archive.issued.nunique(), len(archive)) == (731, 731 * 14)
