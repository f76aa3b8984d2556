"""One study of gauges with different kinds of evidence."""

import shutil

import numpy as np
import pandas as pd
import pytest

import warehouse
from tests.helpers import edit, query, record, status, value, write_study
from warehouse.hydrology.frequency import bulletin17c
from warehouse.hydrology.frequency.distributions import Curve

TRUTH = Curve("gev", (100, 30, -0.1))
SETTINGS = """
[calendar]
year_start_month = 10
[basins.chosen.frequency]
distribution = "log_pearson3"
method = "moments"
[basins.bounded.frequency]
method = "lmoments"
[basins.bulletin.frequency]
method = "bulletin17c"
regional_skew = -0.3
regional_skew_mse = 0.2
[basins.forced.design]
method = "index_flood"
reason = "The rating is poor"
return_periods_years = [75]
climate_factor = 1.2
[basins.impossible.design]
method = "historical"
"""
SPANS = """station_id,from_year,to_year,threshold_m3s
old,1700,1989,220
reversed,1900,1800,220
doubtful,1700,1979,120
partial,1991,2000,50
"""


def peaks(station, flows, first=1980, **columns):
    dates = [f"{first + year}-03-01" for year in range(len(flows))]
    return pd.DataFrame({"station_id": station, "date": dates, "peak_m3s": flows} | columns)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    flow = record(20)[["date", "discharge_mm"]].rename(columns={"discharge_mm": "discharge_m3s"})
    hours = pd.date_range("2000-01-01", "2013-01-01", freq="h")
    hourly = pd.DataFrame(
        {"time": hours, "discharge_mm": np.random.default_rng(0).gamma(2, 0.1, len(hours))}
    )
    path = tmp_path_factory.mktemp("design")
    write_study(
        path, {"daily": flow, "both": flow, "hourly": hourly.round({"discharge_mm": 3})}, SETTINGS
    )
    supplied = [
        "plain",
        "chosen",
        "old",
        "reversed",
        "doubtful",
        "bulletin",
        "forced",
        "impossible",
    ]
    others = ["constant", "partial", "bounded", "calendar", "twin", "zwilling"]
    with (path / "basins.csv").open("a") as basins:
        basins.writelines(f"{name},100,{name},\n" for name in supplied + others)

    floods = TRUTH.quantile(1 / np.random.default_rng(1).random(320)).round(1)
    own = flow.groupby((flow.date + pd.DateOffset(months=3)).dt.year).discharge_m3s.max()
    history = peaks("old", floods[:280], 1700, kind="historical")
    tables = [
        *(peaks(name, floods[280:]) for name in supplied),
        *(peaks(name, floods[:20]) for name in ("twin", "zwilling")),
        peaks("calendar", floods[20:60]).replace({"date": {"1989-03-01": "1989-12-30"}}),
        peaks("hourly", [90], 1990),
        history[history.peak_m3s >= 200],
        peaks("bounded", [1, 5, 20, *range(80, 100), 120]),
        peaks("constant", [5.0] * 30),
        peaks("both", 1.5 * own.loc[2001:2006].to_numpy(), 2001),
        peaks("partial", [90, 80, 70, 60, 55], 1992, kind="partial"),
        pd.DataFrame([{"station_id": "plain", "date": "1990-03-30", "peak_m3s": 19}]),
    ]
    (path / "peaks").mkdir()
    pd.concat(tables).to_csv(path / "peaks/all.csv", index=False)
    (path / "peaks/thresholds.csv").write_text(SPANS)
    [problem] = warehouse.refresh(path).problems
    assert "peaks/thresholds.csv: the span 1900 to 1800 ends before it starts" in problem
    return path


def design(study, basin_id):
    sql = "FROM design_floods WHERE basin_id = ? AND return_period_years = 100"
    return query(study, sql, basin_id).iloc[0]


def quantile(study, basin_id, series):
    sql = """FROM flood_quantiles
        WHERE basin_id = ? AND series = ? AND is_default AND return_period_years = 100"""
    [row] = query(study, sql, basin_id, series).itertuples()
    return row


def test_two_peaks_in_a_year_count_if_they_follow_another_calendar(study):
    sql = "SELECT count(*) FROM annual_maxima WHERE basin_id = 'plain' AND year = 1990 AND is_used"
    assert value(study, sql) == 1
    sql = "SELECT count(*) FROM design_flood_evidence WHERE basin_id = 'calendar' AND is_used"
    assert value(study, sql) == 40


def test_the_plain_fits_stay_beside_the_design_flood(study):
    found = design(study, "plain")
    assert found.method == "at_site"
    assert found.lower_m3s < TRUTH.quantile(100) < found.upper_m3s
    assert value(study, "SELECT count(DISTINCT distribution) FROM flood_quantiles") == 9
    sql = "SELECT max(return_period_years) FROM flood_plotting_positions WHERE basin_id = 'plain'"
    assert value(study, sql) == pytest.approx(40.12 / 0.56)


@pytest.mark.parametrize(("basin_id", "name"), [("chosen", "log_pearson3"), ("bounded", "gev")])
def test_a_fit_that_is_set_is_obeyed_even_if_it_is_the_default(study, basin_id, name):
    plain, found = quantile(study, basin_id, "peak"), design(study, basin_id)
    assert plain.distribution == name
    assert (found.lower_m3s, found.discharge_m3s, found.upper_m3s) == pytest.approx(
        (plain.lower_m3s, plain.discharge_m3s, plain.upper_m3s), nan_ok=True
    )


def test_bulletin_17c_gives_exactly_its_own_curve(study):
    floods = query(study, "FROM peaks WHERE station_id = 'bulletin'").peak_m3s
    fit = bulletin17c.fit(
        floods, floods, 0 * floods, np.inf * floods, is_systematic=floods > 0,
        regional_skew=-0.3, regional_skew_mse=0.2,
    )  # fmt: skip
    found = design(study, "bulletin")
    assert (found.method, found.discharge_m3s) == ("bulletin17c", pytest.approx(fit.quantiles(100)))
    assert (found.lower_m3s, found.upper_m3s) == pytest.approx(tuple(fit.limits(100)))


def test_the_engineer_decides(study):
    rows = query(study, "FROM design_floods WHERE basin_id = 'forced' ORDER BY 2")
    periods = [1.5, 2, 5, 10, 20, 25, 30, 50, 75, 100, 200, 500, 1000]
    assert rows.return_period_years.tolist() == periods
    assert set(rows.method) == {"index_flood"}
    assert rows.note.str.contains("forced: The rating is poor").all()
    assert rows.climate_m3s.tolist() == pytest.approx((1.2 * rows.discharge_m3s).tolist())
    sql = "SELECT climate_m3s / discharge_m3s FROM flood_discharge('forced', 60)"
    assert value(study, sql) == pytest.approx(1.2)
    assert "no history is fitted" in status(study, "impossible", "design_floods").reason


def test_a_name_changes_nothing(study):
    columns = ["lower_m3s", "discharge_m3s", "upper_m3s"]
    assert design(study, "twin")[columns].tolist() == design(study, "zwilling")[columns].tolist()


def test_history_is_preferred_and_narrows_the_interval(study):
    old, gauged = design(study, "old"), quantile(study, "old", "peak")
    assert old.method == "historical"
    assert "40 years of annual peaks and 280 years of history" in old.note
    assert old.upper_m3s / old.lower_m3s < gauged.upper_m3s / gauged.lower_m3s
    assert old.lower_m3s < TRUTH.quantile(100) < old.upper_m3s


def evidence(study, basin_id):
    return query(study, "FROM design_flood_evidence WHERE basin_id = ? ORDER BY year", basin_id)


def test_daily_floods_are_raised_and_join_the_peaks(study):
    assert "Daily means were raised" in design(study, "daily").note
    sql = (
        "SELECT plain_m3s FROM gauge_floods WHERE basin_id = 'daily' AND return_period_years = 100"
    )
    ratio = value(study, "SELECT ratio FROM peak_ratios WHERE basin_id = 'daily'")
    assert value(study, sql) == pytest.approx(
        ratio * quantile(study, "daily", "daily").discharge_m3s
    )
    rows = evidence(study, "both")
    assert rows.source.value_counts().to_dict() == {"daily": len(rows) - 6, "annual": 6}
    assert rows.peak_ratio[rows.source == "daily"].to_numpy() == pytest.approx(1.5)


def test_hourly_flow_gives_peaks(study):
    highest = value(
        study,
        "SELECT max(value) FROM hourly_observations "
        "WHERE time BETWEEN '2004-10-01' AND '2005-09-30 23:00'",
    )
    sql = "FROM annual_maxima WHERE basin_id = 'hourly' AND series = 'peak' AND year = 2005"
    assert query(study, sql).discharge_m3s[0] == pytest.approx(highest * 100 / 3.6)
    assert evidence(study, "hourly").source.tolist() == ["annual"] + ["hourly"] * 14


def test_a_partial_series_alone_gives_a_design_flood(study):
    assert design(study, "partial").method == "partial_series"
    assert evidence(study, "partial").upper_m3s.tolist() == [50, 90, 80, 70, 60, 55, 50, 50, 50, 50]
    assert status(study, "partial", "annual_maxima").status == "skipped"
    rows = query(study, "FROM floods_over_threshold WHERE basin_id = 'partial' ORDER BY rank")
    assert rows.recurrence_years[:2].tolist() == [10, 5]
    assert value(study, "SELECT count(*) FROM floods_over_threshold WHERE basin_id = 'daily'") == 60


def test_a_hopeless_or_inconsistent_gauge_stands_alone(study):
    assert "different values" in status(study, "constant", "flood_quantiles").reason
    assert "withheld" in status(study, "reversed", "design_floods").reason


def test_what_speaks_against_a_design_flood_is_said(study):
    doubtful = design(study, "doubtful")
    assert (doubtful.method, "cannot be trusted" in doubtful.note) == ("at_site", True)
    assert "upper bound is below the recorded 120" in design(study, "bounded").note
    assert "fewer than five different" in status(study, "constant", "gauge_floods").reason


def test_a_failed_regression_leaves_the_gauges_their_design_floods(study, tmp_path, monkeypatch):
    copy = shutil.copytree(study, tmp_path / "copy")
    edit(
        copy / "floodmark.toml", "[calendar]", '[regression]\nmodel = "czech_power_law"\n[calendar]'
    )
    monkeypatch.setattr("warehouse.assets.regional.regression.study_of", lambda *_: 1 / 0)
    assert any(
        "regression_floods failed" in problem for problem in warehouse.refresh(copy).problems
    )
    assert design(copy, "plain").equals(design(study, "plain"))


def test_the_macros_go_each_way(study):
    assert value(study, "SELECT discharge_m3s FROM flood_discharge('plain', 100)") == pytest.approx(
        design(study, "plain").discharge_m3s
    )
    sql = """SELECT discharge_m3s FROM design_floods
        WHERE basin_id = 'forced' AND return_period_years = 75"""
    found = value(study, "SELECT discharge_m3s FROM flood_discharge('forced', 75.01)")
    assert found == pytest.approx(value(study, sql), rel=1e-3)
    back = value(study, "SELECT return_period_years FROM flood_return_period('forced', ?)", found)
    assert back == pytest.approx(75.01)


@pytest.mark.parametrize(
    ("call", "note"),
    [
        ("flood_discharge('plain', 1)", "from 1.5 to 1000"),
        ("flood_discharge('plain', NULL)", "from 1.5 to 1000"),
        ("flood_discharge('nowhere', 10)", "no such basin"),
        ("flood_discharge('reversed', 10)", "ends before it starts"),
        ("flood_return_period('plain', 1e5)", "above the 1000-year"),
        ("flood_return_period('plain', 1)", "below the 1.5-year"),
    ],
)
def test_the_macros_never_extrapolate(study, call, note):
    [row] = query(study, f"FROM {call}").itertuples(index=False)
    assert np.isnan(row[0])
    assert note in row.note
