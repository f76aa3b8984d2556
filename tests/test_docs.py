import re
import subprocess
import sys

import pytest

import warehouse
from tests.helpers import ROOT, query, status
from warehouse.store.dictionary import dictionary
from warehouse.study.settings_file import read_settings

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language, pages=PAGES):
    pattern = rf"(?ms)^```{language}\n(.*?)^```"
    return [block for page in pages for block in re.findall(pattern, page.read_text())]


def test_the_data_dictionary_is_current():
    assert (ROOT / "docs/data-dictionary.md").read_text() == dictionary(), "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("sql", blocks("sql"))
def test_queries_answer(demo, sql):
    assert len(query(demo, sql))


@pytest.mark.parametrize("toml", blocks("toml"))
def test_settings_are_valid(tmp_path, toml):
    (tmp_path / "floodmark.toml").write_text(toml)
    assert read_settings(tmp_path / "floodmark.toml").model_fields_set


def test_the_python_example_runs(study):
    [script] = blocks("python", [ROOT / "docs/using.md"])
    study.rename(study.with_name("demo-study"))
    assert b"validation" in subprocess.check_output(
        [sys.executable, "-c", script], cwd=study.parent
    )


def test_the_smallest_study_refreshes(tmp_path):
    (tmp_path / "records").mkdir()
    for name, text in blocks(r'csv title="(.*?)"', [ROOT / "README.md"]):
        (tmp_path / name).write_text(text)
    assert warehouse.refresh(tmp_path).problems == ()
    assert status(tmp_path, "mill", "basin_rainfall").status == "done"
