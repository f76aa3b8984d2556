"""`floodmark validate`. The manual's own command runs every suite on the demo."""

import json
import shutil

import duckdb
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import warehouse
from quality.suite import library
from quality.validation import batches, running, suites
from quality.validation.project import Project
from tests.browser import chromium
from warehouse.assets.publish import validation
from warehouse.cli.app import app
from warehouse.errors import InputError
from warehouse.study.folder import Folder

# Row 7 repeats the id of row 0, x is 0 to 9, and y is NULL in half the rows.
VIEW = """
CREATE VIEW v AS SELECT 'b' || i AS basin_id, if(i = 7, 0, i) AS id, i AS x, if(i < 5, i, NULL) AS y
FROM range(10) AS rows(i)
"""


def write_suite(path, *expectations):
    entries = [{"type": f"expect_{kind}", "kwargs": kwargs} for kind, kwargs in expectations]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"expectations": entries}))
    return path


@pytest.fixture
def connection(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_ROWS", 3)
    with duckdb.connect() as opened:
        yield opened.execute(VIEW)


@given(st.lists(st.none() | st.integers(0, 9), max_size=30))
def test_batches_are_small_lose_no_row_and_part_no_group(keys):
    rows = pd.DataFrame({"key": pd.array(keys, "Int64"), "row": range(len(keys))})
    with duckdb.connect() as connection, pytest.MonkeyPatch.context() as patch:
        patch.setattr(batches, "BATCH_ROWS", 4)
        connection.register("rows", rows)
        frames = list(batches.frames(connection, batches.Reading("rows", ("key",))))
    assert sorted(row for frame in frames for row in frame.row) == list(range(len(keys)))
    assert sum(frame.key.nunique(dropna=False) for frame in frames) == len(set(keys))
    assert max(map(len, frames)) <= 4 + max(map(keys.count, keys), default=0)


@pytest.mark.parametrize(
    ("kind", "kwargs", "success", "result"),
    [
        ("column_values_to_be_unique", {"column": "id"}, False, {"unexpected_count": 2}),
        (
            "compound_columns_to_be_unique",
            {"column_list": ["id", "x"]},
            True,
            {"element_count": 10},
        ),
        (
            "column_values_to_be_between",
            {"column": "x", "min_value": 1, "max_value": 8},
            False,
            {running.ROWS: [{"basin_id": "b0", "x": 0}, {"basin_id": "b9", "x": 9}]},
        ),
        (
            "column_values_to_be_between",
            {"column": "y", "min_value": 1, "mostly": 0.8},
            True,
            {"unexpected_percent": 20, "missing_count": 5},
        ),
        ("column_values_to_not_be_null", {"column": "y", "mostly": 0.6}, False, {}),
        (
            "column_mean_to_be_between",
            {"column": "x", "max_value": 5},
            True,
            {"observed_value": 4.5},
        ),
        ("column_values_to_be_increasing", {"column": "id"}, False, {"unexpected_count": 1}),
        ("table_row_count_to_equal", {"value": 10}, True, {}),
        ("table_column_count_to_equal", {"value": 4}, True, {}),
        ("column_values_to_not_be_null", {"column": "absent"}, False, {}),
    ],
)
def test_batches_give_the_result_of_the_whole(connection, tmp_path, kind, kwargs, success, result):
    plan = suites.of_user(write_suite(tmp_path / "v.json", (kind, kwargs)), "v", "v", connection)
    [found] = running.run(plan, connection, {}).results
    assert found.success == success
    assert {name: found.result[name] for name in result} == result


def test_a_suite_that_the_library_saved_runs_with_its_condition(connection, tmp_path):
    gx, project = library(), Project(Folder(tmp_path))
    late = gx.expectations.row_conditions.Column("x") > 6
    expectation = gx.expectations.ExpectColumnValuesToNotBeNull(column="y", row_condition=late)
    key = project.keys.ExpectationSuiteIdentifier("v.mine")
    project.context.expectations_store.add(key, gx.ExpectationSuite("v.mine", [expectation]))
    [(path, name)] = project.suites_of_user()
    [found] = running.run(suites.of_user(path, name, "v", connection), connection, {}).results
    assert (name, found.success, found.result["unexpected_count"]) == ("v.mine", False, 3)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("v", "{\n,", "line 2: it is not JSON"),
        ("v", "[]", "cannot be read as a suite"),
        ("v", '{"expectations": [{"type": "expect_luck", "kwargs": {}}]}', "expectation 1 is not"),
        ("vv.mine", "{}", "no view 'vv'.*Did you mean 'v'"),
    ],
)
def test_a_bad_suite_is_refused_with_its_cause(connection, tmp_path, name, text, message):
    (tmp_path / "s.json").write_text(text)
    with pytest.raises(InputError, match=f"s.json.*{message}"):
        suites.of_user(tmp_path / "s.json", name, "s.json", connection)


def test_what_cannot_be_held_is_refused(connection, tmp_path, monkeypatch):
    monkeypatch.setattr(suites, "MOST_CELLS", 9)
    median = ("column_median_to_be_between", {"column": "x", "max_value": 5})
    with pytest.raises(InputError, match="all 10 rows of v at once"):
        suites.of_user(write_suite(tmp_path / "v.json", median), "v", "v", connection)


def test_a_column_that_an_earlier_release_lacked_is_not_taken_for_nulls(connection):
    plan = suites.of_table(validation.TABLES["basin_rainfall"], batches.Reading("v"), [])
    with pytest.raises(LookupError, match="no column date"):
        running.run(plan, connection, {})


@pytest.fixture(scope="module")
def spoilt(demo, tmp_path_factory):
    """The study, and what the command said of three of its tables and the user's suites."""
    study = shutil.copytree(demo, tmp_path_factory.mktemp("spoilt") / "it's a study")
    with duckdb.connect(study / "floodmark.duckdb") as published:
        published.execute("""
            UPDATE store.basin_rainfall SET precipitation_mm = -4
            WHERE basin_id = 'birch' AND date = '2020-03-01';
            UPDATE store.observations SET value = 9999 WHERE station_id = 'birch'
                AND variable = 'precipitation_mm' AND time = '2020-03-02';
            UPDATE store.basins SET name = '<h2>Oak</h2>' WHERE basin_id = 'alder'
        """)
    own = study / "gx/expectations"
    short = ("column_value_lengths_to_be_between", {"column": "name", "max_value": 2})
    write_suite(own / "basins/names.json", short)
    write_suite(
        own / "current_outlook.json", ("column_values_to_be_unique", {"column": "basin_id"})
    )
    (own / "peaks.json").write_text("{")
    with pytest.MonkeyPatch.context() as patch:
        some = ("basin_rainfall", "observations", "rain_fragments")
        patch.setattr(validation, "TABLES", {name: validation.TABLES[name] for name in some})
        return study, CliRunner().invoke(app, ["validate", str(study)])


def test_spoilt_values_and_the_users_own_failures_are_named(spoilt):
    _, result = spoilt
    assert result.exit_code == 1
    broken, rain, record, names = (line for line in result.output.split("Failed: ")[1:])
    assert broken.startswith("gx/expectations/peaks.json, line 1")
    assert "basin birch, date 2020-03-01, value -4" in rain
    assert "station birch, date 2020-03-02, value 9999" in record
    assert names.startswith("basins.names: expect_column_value_lengths_to_be_between of name")


def test_the_library_reads_the_suites_and_results(spoilt):
    context = library().data_context.FileDataContext(project_root_dir=spoilt[0])
    assert context.variables.analytics_enabled is False
    demands = [e.description for e in context.suites.get("floodmark.rain_fragments").expectations]
    assert "share must sum to 1" in demands
    store = context.validation_results_store
    results = [store.get(key) for key in store.list_keys()]
    passed = {result.suite_name for result in results if result.success}
    assert (len(results), passed) == (5, {"floodmark.rain_fragments", "current_outlook"})


def test_the_job_shows_the_same_as_a_failed_check(spoilt, tmp_path, monkeypatch, caplog):
    study = shutil.copytree(spoilt[0], tmp_path / "study")
    shutil.rmtree(study / "gx/expectations")
    mean = ("column_mean_to_be_between", {"column": "discharge_m3s", "max_value": 0})
    write_suite(study / "gx/expectations/design_floods.json", mean)
    monkeypatch.setattr(validation, "TABLES", {"rain": validation.TABLES["basin_rainfall"]})
    job = warehouse.dagster_definitions(study).resolve_job_def("study_validate")
    [check] = job.execute_in_process().get_asset_check_evaluations()
    rain, floods = (row.data for row in check.metadata["findings"].records)
    assert (rain["basin"], rain["date"], rain["value"]) == ("birch", "2020-03-01", "-4.0")
    assert floods["bound"] == "at most 0.0"
    assert "data docs rendering" not in caplog.text


def test_the_report_leads_to_the_failed_rows_without_a_network(spoilt):
    with chromium() as browser:
        page, asked = browser.new_page(), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto((spoilt[0] / "report/index.html").as_uri())
        page.get_by_role("link", name="Data Docs").click()
        page.get_by_role("link", name="floodmark.basin_rainfall").click()
        assert "2020-03-01" in page.inner_text("body")
        page.get_by_role("link", name="floodmark.basin_rainfall").click()
        assert "precipitation_mm must be at least 0" in page.inner_text("body")
        page.get_by_role("link", name="All suites").click()
        page.get_by_role("link", name="basins.names").click()
        assert "<h2>Oak</h2>" in page.inner_text("body")
    assert not [url for url in asked if url.startswith("http")]
