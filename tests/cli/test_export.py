import json
import re
import shutil
import zipfile
from datetime import date, datetime

import duckdb
import openpyxl
import pyarrow.parquet
import pytest
from python_calamine import CalamineWorkbook
from typer import BadParameter

from tests.helpers import floodmark, query
from warehouse.cli.export import SqlFormat
from warehouse.cli.querying import run_query
from warehouse.errors import StudyError
from warehouse.study.folder import Folder

TEXTS = [
    *("=1+1", "+1", "-1", "@SUM(A1)", "{=1+1}", "007", "1e5", "TRUE", "2020-01-01", "#N/A"),
    *("http://127.0.0.1/", " Váh ", "a\x01b\r\n", "_x0041_", "<r><t>a</t></r>", "<r>&</r>"),
]


@pytest.fixture
def folder(tmp_path):
    """The least that can be queried."""
    (root := tmp_path / "it's a study").mkdir()
    (root / ".floodmark").mkdir()
    (root / "basins.csv").write_text("basin_id\nmill\n")
    duckdb.connect(root / "floodmark.duckdb").close()
    return Folder.at(root)


def written(folder, sql, name, kind=None):
    run_query(folder, sql, kind, folder.root / name)
    return folder.root / name


def cells(folder, sql):
    sheet = openpyxl.load_workbook(written(folder, sql, "rows.xlsx")).active
    return [cell.value for cell in sheet[2]]


def test_the_command_writes_what_the_view_holds(demo, tmp_path):
    sql, path = "FROM design_floods ORDER BY ALL", tmp_path / "it's [1].PARQUET"
    result = floodmark("sql", demo, sql, "-o", path)
    assert (result.returncode, result.stdout) == (0, "")
    assert pyarrow.parquet.ParquetFile(path).read().to_pandas().equals(query(demo, sql))


def test_text_stays_text_in_cells_and_headings(folder):
    sql = "SELECT " + ", ".join(f"'{text}' AS \"{text}\"" for text in TEXTS)
    path = written(folder, sql, "rows.xlsx")
    assert CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python() == [TEXTS, TEXTS]
    sheet = zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")
    assert not re.search(rb"<f[ >]", sheet)
    assert b"hyperlink" not in sheet


def test_what_excel_can_hold_keeps_its_type(folder, capsys):
    sql = """SELECT 1.5::DOUBLE, 2.25, 999999999999999, sum(3), true, NULL, DATE '1900-03-01',
        TIMESTAMP '2020-02-01 06:30', TIMESTAMPTZ '2020-02-01 06:30:00+02'"""
    assert cells(folder, sql) == [
        *(1.5, 2.25, 999_999_999_999_999, 3, True, None, datetime(1900, 3, 1)),
        *(datetime(2020, 2, 1, 6, 30), datetime(2020, 2, 1, 4, 30)),
    ]
    assert "as text" not in capsys.readouterr().err


def test_what_it_cannot_hold_becomes_text_and_is_counted(folder, capsys):
    sql = """SELECT DATE '1827-10-10', TIMESTAMP '1900-02-28 12:00', 'nan'::DOUBLE, '-inf'::DOUBLE,
        1234567890123456, 0.12345678901234567, [1, NULL], INTERVAL 1 MONTH"""
    assert cells(folder, sql) == [
        *("1827-10-10", "1900-02-28 12:00:00", "nan", "-inf"),
        *("1234567890123456", "0.12345678901234567", "[1, NULL]", "1 month"),
    ]
    assert "as text: 6." in capsys.readouterr().err


def test_parquet_is_exact(folder):
    sql = """SELECT sum(9007199254740993) AS "a""b", DATE '1827-10-10' AS x, '007' AS x, [1] AS l"""
    [row] = pyarrow.parquet.read_table(written(folder, sql, "rows.parquet")).to_pylist()
    assert row == {'a"b': 9007199254740993, "x": date(1827, 10, 10), "x_1": "007", "l": [1]}


def test_text_files_are_utf8_and_keep_repeated_columns(folder):
    sql = "SELECT 'Váh' AS a, NULL AS a"
    assert written(folder, sql, "rows.txt", SqlFormat.CSV).read_bytes() == "a,a\nVáh,\n".encode()
    assert json.loads(written(folder, sql, "rows.json").read_text()) == [{"a": "Váh", "a_1": None}]


@pytest.mark.parametrize(
    ("sql", "name", "message"),
    [
        ("FROM range(1_048_576)", "old.xlsx", "1,048,575 rows"),
        ("SELECT repeat('x', 32_768) AS note", "old.xlsx", "Row 1 of 'note' is longer"),
        ("SELECT 1::HUGEINT << 70", "old.parquet", "out of range"),
        (
            "SELECT if(range < 300_000, 1, error('late')) FROM range(300_001)",
            "old.csv",
            "late|Interrupted",
        ),
        ("SET threads = 1", "old.csv", "not a query"),
    ],
)
def test_a_failure_leaves_the_earlier_file(folder, sql, name, message):
    (folder.root / name).write_text("earlier")
    before = set(folder.root.iterdir())
    with pytest.raises(StudyError, match=message):
        written(folder, sql, name)
    assert (folder.root / name).read_text() == "earlier"
    assert set(folder.root.iterdir()) == before


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("floodmark.duckdb", "the study's warehouse"),
        ("link.csv", "the study's warehouse"),
        (".floodmark/working.duckdb", "working files"),
        ("basins.csv", "the study's inputs"),
        ("nowhere/rows.csv", "no folder"),
        (".", "not an ordinary file"),
    ],
)
def test_the_study_is_never_overwritten(folder, tmp_path, name, message):
    (folder.root / "link.csv").symlink_to(folder.published)
    before = shutil.copy(folder.published, tmp_path / "before")
    with pytest.raises(StudyError, match=message):
        written(folder, "SELECT 1", name, SqlFormat.CSV)
    assert folder.published.read_bytes() == before.read_bytes()
    assert (folder.root / "basins.csv").read_text() == "basin_id\nmill\n"


@pytest.mark.parametrize(
    ("kind", "name", "message"),
    [
        (SqlFormat.XLSX, None, "add --output rows.xlsx"),
        (SqlFormat.CSV, "rows.xlsx", "contradicts"),
        (SqlFormat.TABLE, "rows.txt", ".csv, .json, .parquet, .xlsx"),
        (None, "rows.xls", ".csv, .json, .parquet, .xlsx"),
    ],
)
def test_an_unclear_format_is_wrong_usage(folder, kind, name, message):
    with pytest.raises(BadParameter, match=message):
        run_query(folder, "SELECT 1", kind, name and folder.root / name)
