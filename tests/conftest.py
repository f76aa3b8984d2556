import os
import shutil

import pytest
from hypothesis import settings

import warehouse
from tests.helpers import DATA
from warehouse.demo import study as sample
from warehouse.study.folder import Folder

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"  # CI has all that the tests need
    return report


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        pytest.skip(f"no test data in {DATA}; set FLOODMARK_TEST_DATA")
    return DATA


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The refreshed sample study. Tests that change it take `study` instead."""
    path = tmp_path_factory.mktemp("sample") / "demo"
    sample.write(Folder.at(path))
    assert warehouse.refresh(path).problems == ()
    return path


@pytest.fixture
def study(demo, tmp_path):
    return shutil.copytree(demo, tmp_path / "it's a study")
