"""Which column is what, in tables that invite a wrong guess."""

import re
from datetime import date

import pandas as pd
import pytest

from tests.readers.reading import CLEAN, read, refusal, series, workbook
from warehouse.errors import InputError
from warehouse.readers.file_settings import FileSettings

DAY = "2001-02-13"
AS_FLOW = {"Q": "discharge_m3s"}


def rows(found):
    return found[["station_id", "variable", "value"]].to_numpy().tolist()


@pytest.mark.parametrize(
    ("head", "settings"),
    [
        ("date,Mill flow cfs", {"columns": {"Mill flow cfs": "discharge_m3s"}}),
        ("date,Out (cfs)", {"columns": {"Out": "discharge_m3s"}}),
        ("date,Q", {"units": {"discharge_m3s": "cfs"}}),
        ("date,Q", {"columns": AS_FLOW, "units": {"discharge": "cfs"}}),
        ("date,Flow (m3/s)", {"units": {"Flow (m3/s)": "cfs"}}),
        ("Flow (cfs)\ndate,Q", {"columns": AS_FLOW}),
        ("Flow (cfs)\ndate,Mill", {"columns": {"*": "discharge_m3s"}}),
        ("Flow\ndate,Mill (cfs)", {}),
        ("date,Daily mean river flow (cfs)", {}),
    ],
)
def test_a_unit_holds_wherever_it_is_stated(head, settings):
    assert list(read(f"{head}\n{DAY},1000\n", **settings).value) == [28.316846592]


def test_a_column_of_units_holds_row_by_row():
    table = f"date,value,unit\n{DAY},1000,l/s\n2001-02-14,2,m3/s\n"
    assert list(read(table, "records/discharge_m3s.csv").value) == [1, 2]


def test_the_end_of_a_name_is_not_always_a_unit():
    found = read(f"date,Gauge F\n{DAY},5\n", "records/temperature_c.csv")
    assert rows(found) == [["Gauge F", "temperature_c", 5]]
    assert "has no unit" in refusal(f"date,flow_in\n{DAY},5\n")


@pytest.mark.parametrize(
    ("head", "settings", "message"),
    [
        ("date,Q", {"columns": AS_FLOW, "units": {"Qq": "cfs"}}, "'Qq', which is no column"),
        ("date,Flow (l/s)", {"units": {"discharge_m3s": "cfs"}}, "is in l/s, but"),
        ("Rain (mm)\nRain (in)\ndate,Mill", {}, "mm or in"),
    ],
)
def test_units_at_odds_are_refused(head, settings, message):
    with pytest.raises(InputError, match=message):
        read(f"{head}\n{DAY},1\n", **settings)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"date,rain_mm,Q\n{DAY},1,2\n", "'Q' may mean discharge_m3s"),
        (f"date,rain_mm,Mill (cfs)\n{DAY},1,2\n", "may mean discharge_m3s"),
        (f"date,rain_mm,date,pet_mm\n{DAY},1,2005-01-01,2\n", "line 2.*differs from the other"),
        (f"date,Rain (mm),Rain (mm)\n{DAY},1,2\n", "both hold.*station's id"),
        ("ID,date,pet_mm\n" + "".join(f"{n},2001-01-0{n},1\n" for n in "123"), "number the rows"),
        ("date,rain_mm\n" + "".join(f"2001-0{n}-01,80\n" for n in "123456"), "monthly"),
        (CLEAN + "2001-02-16 est,5\n", "line 5"),
        ("year,doy,rain_mm\n2001,366,1\n", "line 2.*no day of its year"),
    ],
    ids=range(8),
)
def test_what_would_be_misread_is_refused(content, message):
    assert re.search(message, refusal(content))


@pytest.mark.parametrize(
    ("content", "settings"),
    [
        (f"[Mill]\ndate,rain_mm\n{DAY},1\n", {}),
        (f",rain_mm\n{DAY},1\n", {}),
        ("Year,DOY,rain_mm\n2001,44,1\n", {}),
        (f"date,rain_mm\nTotal January,7\n{DAY},1\nMax 2001,1\n(c) 2020\n", {}),
        ("date,rain_mm\n02.13.01 09:00,1\n", {"date_format": "MM.DD.YY hh:mm"}),
        (workbook(A=[["Date", "Rain (mm)"], [DAY, 1]], Log=[["Date", "Who"], [DAY, "Al"]]), {}),
    ],
    ids=range(6),
)
def test_ordinary_tables_are_read(content, settings):
    assert series(read(content, **settings)) == [(DAY, 1)]


@pytest.mark.parametrize(
    ("head", "first", "second", "stations"),
    [
        ("Station,Station No", "Mill,007", "Weir,008", ["007", "008"]),
        ("id,station", "1,Mill", "2,Mill", ["Mill", "Mill"]),
        ("Station name", "Mill", "Weir", ["Mill", "Weir"]),
        ("Station name", "Mill", "Mill", ["a", "a"]),
    ],
)
def test_the_column_that_names_the_station(head, first, second, stations):
    found = read(f"{head},date,rain_mm\n{first},{DAY},1\n{second},2001-02-14,2\n")
    assert list(found.station_id) == stations


def test_means_and_remarks_are_no_stations():
    table = [["Date", "A", 1646500, "Mean", "Remarks"], [date(2001, 2, 13), 1, 3, 2, "wet"]]
    assert list(read(workbook(**{"Rain (mm)": table})).station_id) == ["A", "1646500"]


def test_a_days_maximum_does_not_turn_a_record_into_peaks():
    found = read(f"date,Mean flow (m3/s),Peak flow (m3/s)\n{DAY},1,9\n")
    assert rows(found) == [["a", "discharge_m3s", 1]]


def test_peaks_under_other_headings():
    table = f"date,Annual maximum flow,Type\n{DAY},1000,POT\n"
    found = read(table, "peaks/a.csv", units={"peak_m3s": "l/s"}).iloc[0]
    assert (found.variable, found.value, found.resolution) == ("peak_m3s", 1, "partial")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"date,Daily mean flow (m3/s)\n{DAY},1\n", "instantaneous"),
        ("Water year,peak_m3s\n2000/01,5\n2001/02,6\n", "two years"),
        (pd.DataFrame({"flow_m3s": 1}, pd.date_range(DAY, periods=300)).to_csv(), "not flood"),
    ],
    ids=range(3),
)
def test_what_is_no_list_of_peaks_is_refused(content, message):
    assert message in refusal(content, "peaks/a.csv")


def test_columns_written_the_wrong_way_round_are_shown_the_right_way():
    with pytest.raises(ValueError, match='"Q" = "discharge_m3s"'):
        FileSettings(columns={"discharge_m3s": "Q"})


def test_a_total_over_several_days_keeps_its_mark():
    found = read(f"date,rain_mm,flag\n{DAY},80,accumulated\n2001-02-14,1,A\n")
    assert list(found.flag.astype("str").fillna("")) == ["accumulated", ""]
