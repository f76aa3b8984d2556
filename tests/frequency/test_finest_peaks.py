"""A record at 30 minutes, from its file to its days and its floods."""

import pandas as pd
import pytest

from tests.records.loading import opened
from warehouse.assets.graph import leading_to


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    study = tmp_path_factory.mktemp("finest")
    (study / "records").mkdir()
    (study / "basins.csv").write_text("basin_id,area_km2,outlet_station_id\nb,50,mill\n")
    (study / "floodmark.toml").write_text("[calendar]\nyear_start_month = 1\n")
    (study / "review.csv").write_text(
        "station_id,first_date,last_date,decision,reason\nmill,2002-03-01,2002-03-01,reject,ice\n"
    )
    flow = pd.Series(2.0, pd.date_range("2001-01-01", "2002-12-31 23:30", freq="30min"))
    flow["2001-06-01 10:00":"2001-06-01 11:30"] = [10, 18, 12, 4]
    flow["2002-03-01 10:00"], flow["2002-08-01 10:00"] = 19, 30
    flow["2002-10-01 10:00"], flow["2002-10-01 10:30"] = 99, -5
    flow.rename("flow_m3s").to_csv(study / "records/mill.csv", index_label="time")
    with opened(study) as workspace:
        needed = {
            a.name: a for n in ("annual_maxima", "design_flood_evidence") for a in leading_to(n)
        }
        for asset in needed.values():
            asset.body(workspace)
        yield workspace.database.rows


def test_hours_and_days_hold_the_means(table):
    asked = "SELECT value FROM store.observations WHERE time = ? AND resolution = ?"
    assert table(asked, ["2001-06-01 10:00", "hour"]) == [(14,)]
    assert table(asked, ["2001-06-01", "day"]) == [((44 * 2 + 10 + 18 + 12 + 4) / 48,)]


def test_the_peaks_are_the_finest_values_of_the_hours_that_are_used(table):
    maxima = "SELECT discharge_m3s FROM store.annual_maxima WHERE series = 'peak' ORDER BY year"
    assert table(maxima) == [(18,), (30,)]
    evidence = (
        "SELECT lower_m3s, peak_m3s, peak_ratio FROM store.design_flood_evidence ORDER BY year"
    )
    assert table(evidence) == [(18, 18, 1), (30, 30, 1)]


def test_a_lone_wild_value_is_flagged(table):
    assert table("SELECT value FROM store.observations WHERE flag = 'spike' AND value > 11") == [
        (16,)
    ]
