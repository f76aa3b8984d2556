"""The lines that a refusal offers: pasted as they are, they never give wrong values."""

import pytest

from tests.readers.reading import entries_in, read, refusal, series
from warehouse.errors import InputError
from warehouse.study.folder import Folder
from warehouse.study.study import Study

NAME = "records/a [1].csv"
DAY = "2001-01-01"
CFS = 0.028316846592
# The file, words of the refusal, words of the line that is true, and the true first value.
AMBIGUOUS = [
    ("date,pet_mm\n01/02/1990,1\n05/07/1990,2\n", "month first", "%m/%d", ("1990-01-02", 1)),
    ("date,pet_mm\n13-Feb-55,1\n", "without doubt", "%d-%b", ("1955-02-13", 1)),
    ("date,pet_mm\n3/4/98,1\n3/5/98,1\n3/6/98,1\n", "without doubt", "%m/%d", ("1998-03-04", 1)),
    ("date,pet_mm\n010203,1\n040506,1\n", "without doubt", "%y%m%d", ("2001-02-03", 1)),
    (f"date,flow\n{DAY},1000\n", "'flow' has no unit", "ft3/s", (DAY, 1000 * CFS)),
    (f"date,PRCP\n{DAY},30\n", "'PRCP' has no unit", "0.1 mm", (DAY, 3)),
    (f"fecha,Caudal\n{DAY},30\n", "'Caudal' has no unit", "l/s", (DAY, 0.03)),
    (f"date,Flow (buckets)\n{DAY},3000\n", "unknown", "l/s", (DAY, 3)),
    (f"date,Flow (1000 m3/s)\n{DAY},3\n", "unknown", None, None),
    (f"date;Q m3/s\n{DAY};1.234\n", "thousands", '","', (DAY, 1234)),
    (f"date\tQ m3/s\n{DAY}\t2.050\n2001-01-02\t870\n", "thousands", '","', (DAY, 2050)),
    (f"date,pet_mm\n{DAY},3\n2001-01-02,gap\n", "line 3", "gap", (DAY, 3)),
    (f"date,flow_m3s\n{DAY},>900\n", "not a number", None, None),
    (f"from,to,pet_mm\n2000-12-31,{DAY},3\n", "hold the date", '"to"', (DAY, 3)),
    (f"product,date,xyz\nIDC0009,{DAY},3\n", "names a variable", '"xyz" = "level_m"', (DAY, 3)),
    (f"date,precipitaton_mm\n{DAY},3\n", "may mean", '= "precipitation_mm"', (DAY, 3)),
    (f"date,rain_mm,precip_mm\n{DAY},3,4\n", "both hold", '"rain_mm"', (DAY, 4)),
    (f"date,Flow (cm)\n{DAY},300\n", "suits a level", "level_m", (DAY, 3)),
    ("2001 1 1 3\n2001 1 2 4\n", "no header", "level_m", (DAY, 3)),
    ("01.01.2001;\n02.01.2001;4,5\n", "no header", "discharge_m3s", ("2001-01-02", 4.5)),
    ("date,pet_mm\n2000-12-31T15:00Z,3\n2001-01-01T15:00Z,4\n", "late in UTC", "Tokyo", (DAY, 3)),
]


def with_hint(content, option=None):
    entries = entries_in(refusal(content, NAME), option)
    return series(read(content, NAME, **entries[0]))[0]


@pytest.mark.parametrize(("content", "cause", "option", "true"), AMBIGUOUS, ids=range(21))
def test_a_hint_is_right_or_changes_nothing_and_its_true_line_settles(content, cause, option, true):
    assert cause in refusal(content, NAME)
    try:
        assert with_hint(content) == true
    except InputError:
        assert option is None or with_hint(content, option) == pytest.approx(true)


def test_a_layout_that_the_dates_show_needs_no_choice():
    assert with_hint("date,pet_mm\n3/4/98,1\n3/5/98,1\n3/6/98,1\n") == ("1998-03-04", 1)


@pytest.mark.parametrize(
    "head",
    [
        "date,Q1 cfs daily",
        "date,X_00060_00003",
        "Units: cfs\ndate,Q1",
        "Parameter;Unit\nDischarge;ft³/s\n\ndate;Q1",
        "# Q1 is the mean of a day in cubic feet per second\ndate,Q1",
        ",cfs\ndate,Q1",
    ],
)
def test_a_mapped_column_obeys_the_unit_that_the_file_states(head):
    mark = ";" if ";" in head else ","
    content, heading = f"{head}\n{DAY}{mark}1000\n", head.rpartition(mark)[2]
    mapped = {"columns": {heading: "discharge_m3s"}}
    assert list(read(content, **mapped).value) == [1000 * CFS]
    assert " says l/s" in refusal(content, units={"discharge_m3s": "l/s"}, **mapped)
    assert list(read(content, units={heading: "l/s"}, **mapped).value) == [1]


@pytest.mark.parametrize("head", ["Unit: acre-ft/d\ndate,X", "date,Stage (m)", "date,Level_ft"])
def test_a_mapped_column_in_another_unit_is_refused(head):
    refusal(f"{head}\n{DAY},1\n", columns={head.rpartition(",")[2]: "discharge_m3s"})


def test_an_entry_that_matches_no_file_is_a_warning(tmp_path):
    (tmp_path / "records").mkdir()
    (tmp_path / "records/mill.csv").write_text(f"date,rain_mm\n{DAY},1\n")
    (tmp_path / "basins.csv").write_text("basin_id,area_km2\na,1\n")
    patterns = ("records/*.csv", "basins.csv", "records/mil.csv")
    entries = "".join(f'[[files]]\npattern = "{pattern}"\n' for pattern in patterns)
    (tmp_path / "floodmark.toml").write_text(entries)
    [line] = Study.open(Folder.at(tmp_path)).unread().splitlines()
    assert "'records/mil.csv' matches no file" in line
    assert "records/mill.csv" in line
