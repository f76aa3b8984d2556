"""What goes wrong only on Windows, as far as another system can show it."""

import os
import sys

import pytest

from tests.helpers import floodmark
from warehouse import system
from warehouse.readers.file_settings import FileSettings
from warehouse.study.settings.toml_file import read_settings


def test_redirected_output_is_utf8_whatever_the_code_page(tmp_path):
    path = tmp_path / "Łódź.csv"
    path.write_text("station_id,date,precipitation_mm\nKłodzko,2020-01-01,1\n", encoding="utf-8")
    western = os.environ | {"PYTHONIOENCODING": "cp1252"}
    shown = floodmark("read", path, "--format", "csv", env=western, encoding="utf-8")
    assert shown.stdout.splitlines()[1].startswith("Kłodzko,precipitation_mm,2020-01-01,1")
    assert "Łódź.csv" in shown.stderr


@pytest.mark.parametrize(
    ("pattern", "matches"),
    [
        (r"records\north\*.csv", True),
        (r".\Records\**\*.CSV", True),
        ("records\north/*", True),
        ("KŁODZKO*", True),
        (r"records\south\*.csv", False),
    ],
)
def test_a_pattern_in_any_case_and_with_either_slash(pattern, matches):
    assert FileSettings(pattern=pattern).matches("records/north/Kłodzko.csv") == matches


@pytest.mark.parametrize(
    ("platform", "word", "expected"),
    [
        ("win32", r"C:\Floods\Kłodzko", r"C:\Floods\Kłodzko"),
        ("win32", r"C:\Ann's floods", '"C:\\Ann\'s floods"'),
        ("win32", "R&D", '"R&D"'),
        ("linux", "my study", "'my study'"),
    ],
)
def test_a_suggested_command_suits_the_shell(monkeypatch, platform, word, expected):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        found = system.quoted(word)
    assert found == expected


@pytest.mark.parametrize("pattern", [r"records\q.csv", r"records\upper.csv"])
def test_a_backslash_that_toml_cannot_read_is_explained(tmp_path, pattern):
    (tmp_path / "floodmark.toml").write_text(f'[[files]]\npattern = "{pattern}"')
    with pytest.raises(ValueError, match="Write paths with /"):
        read_settings(tmp_path / "floodmark.toml")
