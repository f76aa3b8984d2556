"""Webhooks, against a server on loopback."""

import logging
import shutil
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import dagster as dg
import pytest
from hypothesis import given
from hypothesis import strategies as st

import warehouse
from tests.downloads.answers import says, silent
from tests.helpers import edit, query, value, write_study
from tests.records.loading import opened
from warehouse.alerts import changes, delivery, outbox
from warehouse.assets.graph import TABLES
from warehouse.assets.orchestration.assets import of_refresh
from warehouse.assets.orchestration.names import Names
from warehouse.downloads.limits import Limits
from warehouse.errors import StudyError
from warehouse.store import schema, views
from warehouse.store.database import Database
from warehouse.study.settings.alerts import Alert
from warehouse.study.settings.toml_file import read_settings

ORDER = ["none", "yellow", "orange", "red"]


def told(levels, lowest):
    seen, heard = changes.Seen(), []
    for level in levels:
        found = changes.change(seen, level, lowest)
        seen = found.seen if found else seen
        heard.append(bool(found and found.is_told))
    return heard


@pytest.mark.parametrize(
    ("levels", "lowest", "expected"),
    [
        (["none", "yellow", "yellow", "red", "none"], "yellow", [0, 1, 0, 1, 1]),
        (["yellow", "red", "yellow", "none", "yellow"], "orange", [0, 1, 1, 0, 0]),
        ([None, "none", None, None, "none", "yellow"], "red", [0, 0, 1, 0, 1, 0]),
        (["red", None, "red"], "red", [1, 1, 1]),
    ],
)
def test_what_is_told(levels, lowest, expected):
    assert told(levels, lowest) == expected


@given(st.lists(st.sampled_from([None, *ORDER]), max_size=30), st.sampled_from(ORDER[1:]))
def test_a_webhook_is_never_left_with_a_wrong_belief_and_never_told_twice(levels, lowest):
    def gist(level):
        return "calm" if level in ORDER[: ORDER.index(lowest)] else level

    belief, was_known = "calm", False
    heard = told(levels, lowest)
    for (before, level), is_told in zip(pairwise([None, *levels]), heard, strict=True):
        was_known |= level is not None
        assert is_told == (was_known and gist(level) != belief)
        assert not (is_told and level == before)
        belief = gist(level) if is_told else belief


@pytest.fixture
def database(monkeypatch):
    """Its current_outlook is whatever `morning` says."""
    monkeypatch.setattr(views, "query", lambda _: "FROM outlook")
    with closing(Database(Path(":memory:"))) as database:
        schema.prepare(database, TABLES)
        database.rows(
            "CREATE TABLE outlook (basin_id TEXT, warning_level TEXT, note TEXT, "
            "as_of DATE DEFAULT '2020-01-02', daily_peak_m3s DOUBLE DEFAULT 'nan')"
        )
        yield database


def morning(database, *alerts, **levels):
    database.rows("DELETE FROM outlook; DELETE FROM store.basins")
    database.rows(
        "INSERT INTO outlook (basin_id, warning_level) SELECT unnest(?), unnest(?)",
        [list(levels), list(levels.values())],
    )
    database.rows("INSERT INTO store.basins (basin_id) SELECT basin_id FROM outlook")
    outbox.fill(database, alerts)
    return delivery.deliver(database, alerts)


def news(server):
    return [(post["basin_id"], post["change"], post["warning_level"]) for post in server.posted]


def test_rises_falls_and_lost_levels_are_posted_once(database, server):
    server.will(says(status=204))
    alert, odd = Alert(url=server.url), 'it\'s "ž"; --'
    assert morning(database, alert, a="none", b="yellow", c=None, **{odd: "red"}) == []
    for _ in range(2):
        assert morning(database, alert, a="orange", b="none", c=None) == []
    assert news(server) == [
        (odd, "stands", "red"),
        ("b", "stands", "yellow"),
        ("a", "rose", "orange"),
        (odd, "unknown", None),
        ("b", "fell", "none"),
    ]
    rise, gone = server.posted[2:4]
    assert rise["text"].endswith("UTC: the flood warning level has risen from none to orange.")
    assert (rise["as_of"], rise["daily_peak_m3s"]) == ("2020-01-02", None)
    assert gone["text"].endswith("not an all-clear. Note: the basin is no longer in the study.")
    assert gone.keys() == rise.keys()
    ids = [headers["Idempotency-Key"] for _, headers in server.heard]
    assert ids == [post["id"] for post in server.posted]
    assert len(set(ids)) == 5


def test_a_crash_between_sending_and_recording_repeats_the_message(database, server, monkeypatch):
    def crash(*_):
        raise KeyboardInterrupt

    server.will(says())
    alert = Alert(url=server.url)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(outbox, "mark_sent", crash)
        morning(database, alert, a="red")
    morning(database, alert, a="none")
    assert news(server) == [("a", "stands", "red")] * 2 + [("a", "fell", "none")]
    assert server.posted[0] == server.posted[1]


def test_a_dead_webhook_costs_one_messages_attempts(database, server, elsewhere, monkeypatch):
    alerts, basins = [Alert(url=server.url), Alert(url=elsewhere.url)], [f"b{n}" for n in range(9)]
    server.will(silent)
    elsewhere.will(says())
    with monkeypatch.context() as patch:
        patch.setattr(delivery, "LIMITS", Limits(silence_seconds=0.2))
        [problem] = morning(database, alerts[0], **dict.fromkeys(basins, "red"))
    assert problem == (
        "[[alerts]] entry 1: the server did not answer in time, in 3 attempts. "
        "Messages that wait for the next refresh: 9."
    )
    assert [post["basin_id"] for post in server.posted] == ["b0"] * 3

    server.will(says(status=404))
    assert len(morning(database, *alerts, **dict.fromkeys(basins, "yellow"))) == 1
    assert len(elsewhere.posted) == 9
    server.will(says(status=429), says())
    assert morning(database, *alerts, **dict.fromkeys(basins, "yellow")) == []
    assert news(server)[1:] == [
        (basin, *change) for change in [("stands", "red"), ("fell", "yellow")] for basin in basins
    ]


@pytest.mark.parametrize("status", [302, 307])
def test_a_redirect_is_not_followed_and_no_secret_is_told(
    database, server, elsewhere, status, caplog, monkeypatch
):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("HOOK", f"{server.url}/T1/hush-hush")
    server.will(says(status=status, Location=f"{elsewhere.url}/T1/hush-hush"))
    [problem] = morning(database, Alert(url="${HOOK}", headers={"X-Key": "k"}), a="red")
    assert [(path, headers["X-Key"]) for path, headers in server.heard] == [("/T1/hush-hush", "k")]
    assert elsewhere.heard == []
    assert f"answered {status}" in problem
    assert "hush" not in problem + caplog.text


def test_edited_and_removed_entries(database, server):
    server.will(says())
    red, yellow = Alert(url=server.url, level="red"), Alert(url=server.url)
    morning(database, red, a="orange")
    morning(database, yellow, a="orange")
    morning(database, a="yellow")
    assert news(server) == [("a", "stands", "orange")]
    morning(database, red, a="none")
    morning(database, Alert(url=f"{server.url}/new", basins=["b"]), a="red", b="yellow")
    assert news(server)[1:] == [("a", "fell", "none"), ("b", "stands", "yellow")]


def test_mistakes_are_told_before_the_first_flood(database, monkeypatch):
    monkeypatch.delenv("HOOK", raising=False)
    unset, unknown = morning(database, Alert(url="${HOOK}", basins=["mil"]), mill="none")
    assert "variable HOOK is not set" in unset
    assert unknown.endswith("no basin 'mil'. Did you mean 'mill'?")


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ('url = "example.org/hush"', "starts with http"),
        ('url = "http://example.org/hush"\nlevel = "none"', "'yellow', 'orange' or 'red'"),
        ('url = "${hush}"\n[[alerts]]\nurl = "${hush}"', "same url"),
    ],
)
def test_a_bad_entry_is_explained_without_its_address(tmp_path, entries, message):
    (tmp_path / "floodmark.toml").write_text(f"[[alerts]]\n{entries}")
    with pytest.raises(StudyError, match=message) as refusal:
        read_settings(tmp_path / "floodmark.toml")
    assert "hush" not in str(refusal.value)


@pytest.fixture
def flooded(tmp_path, server, monkeypatch):
    """A study that refreshes at once. In the real view, its basin's name stands for the level."""
    real = views.query
    sql = f"""SELECT outlook.* REPLACE (basin.name AS warning_level)
        FROM ({real("current_outlook")}) AS outlook JOIN store.basins AS basin USING (basin_id)"""
    monkeypatch.setattr(views, "query", lambda v: sql if v == "current_outlook" else real(v))
    entry = f'[[alerts]]\nurl = "{server.url}/hush-hush"\nheaders = {{ X-Key = "hush-hush" }}\n'
    study = write_study(tmp_path, {}, entry)
    (study / "basins.csv").write_text("basin_id,name,area_km2,forcing_station_id\na,red,10,a\n")
    (study / "records/a.csv").write_text("date,precipitation_mm\n2020-01-01,1\n")
    return study


def test_a_refresh_tells_after_publishing_and_outlives_its_working_database(flooded, server):
    published = []

    def looks(handler):
        published.append(value(flooded, "SELECT name FROM basins"))
        says(status=410)(handler)

    server.will(looks)
    [problem] = warehouse.refresh(flooded).problems
    [refused] = server.posted
    assert "410 Gone" in problem
    assert published == ["red"]
    assert refused.keys() >= set(query(flooded, "FROM current_outlook"))

    shutil.rmtree(flooded / ".floodmark")
    edit(flooded / "basins.csv", "red", "none")
    server.will(says())
    assert warehouse.refresh(flooded).problems == ()
    assert news(server) == [("a", "stands", "red"), ("a", "fell", "none")]
    assert server.posted[0] == refused
    assert "hush" not in value(flooded, "SELECT string_agg(settings) FROM refreshes")
    for path in set(flooded.rglob("*")) - {flooded / "floodmark.toml"}:
        assert path.is_dir() or b"hush-hush" not in path.read_bytes()


@pytest.mark.slow
def test_dagster_tells_before_the_report_and_draws_it_despite_a_dead_webhook(flooded, server):
    server.will(says(status=404))
    with opened(flooded) as workspace:
        resources = {"workspace": workspace, "io_manager": dg.mem_io_manager}
        result = dg.materialize(of_refresh(Names()), resources=resources, raise_on_error=False)
    started = [event.step_key for event in result.all_events if event.is_step_start]
    assert started[-3:] == ["published", "alerts", "report"]
    assert [event.step_key for event in result.get_step_failure_events()] == ["alerts"]
    assert news(server) == [("a", "stands", "red")]
    assert (flooded / "report/index.html").is_file()
