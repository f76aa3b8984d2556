"""Asking the servers before a refresh is begun."""

from tests.downloads.answers import CSV, says
from tests.downloads.test_refresh import entry
from tests.helpers import write_study
from tests.records.loading import opened, values
from warehouse.assets.records import downloads
from warehouse.assets.records.readings import readings
from warehouse.downloads import probe
from warehouse.study.folder import Folder


def fetch(study):
    with opened(study) as workspace:
        downloads.downloads.body(workspace)
        readings.body(workspace)
        return downloads.copies(workspace.database), values(workspace), workspace.problems()


def has_news(study, copies):
    with probe.probed(Folder.at(study), copies) as news:
        return news


def test_only_news_leads_to_a_refresh_and_that_does_not_ask_again(tmp_path, server):
    study = write_study(tmp_path, {}, entry(server))
    server.will(says(CSV, ETag='"1"'), says(status=304), says(CSV))
    copies, _, _ = fetch(study)
    assert [has_news(study, copies) for _ in range(2)] == [False, False]
    assert server.heard[1][1]["If-None-Match"] == '"1"'

    server.will(says(status=404))
    with probe.probed(Folder.at(study), copies) as news:
        [problem] = fetch(study)[2]
    assert (news, "404" in problem, len(server.heard)) == (True, True, 1)

    server.will(says(CSV + b"2020-01-03,4\n"))
    with probe.probed(Folder.at(study), copies) as news:
        assert fetch(study)[1] == [1.5, 2.5, 4]
    assert (news, len(server.heard)) == (True, 1)


def test_a_probe_counts_as_a_fetch_for_every_minutes(tmp_path, server, monkeypatch):
    study = write_study(tmp_path, {}, entry(server) + "every_minutes = 60\n")
    server.will(says(CSV))
    with monkeypatch.context() as patch:
        earlier = downloads.now() - downloads.pd.Timedelta(minutes=61)
        patch.setattr(downloads, "now", lambda: earlier)
        copies, _, _ = fetch(study)
    assert [has_news(study, copies) for _ in range(2)] == [False, False]
    assert not has_news(study, fetch(study)[0])
    assert len(server.heard) == 2
