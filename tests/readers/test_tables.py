"""Record tables as people save them."""

import gzip
import re
from datetime import date, datetime, timedelta

import pandas as pd
import pytest

from tests.readers.reading import CLEAN, read, refusal, series, workbook, zipped

RAIN = [("2001-02-13", 0.0), ("2001-02-14", 1.5), ("2001-02-15", 12.0)]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        gzip.compress(CLEAN.encode()),
        zipped(**{"../../a.csv": CLEAN, "README.txt": "hello", "__MACOSX/._a": "x"}),
        "Datum;Niederschlag [mm]\n13.02.2001;0\n14.02.2001;1,5\n15.02.2001;12",
        "Rain gauge A\nDate:,2020-01-01\n\nDATE , Rain (mm) \n2/13/2001, 0\n\n2/14/2001,1.5\n"
        "2/15/2001,12\n\nTotal,13.5\nSource: our office, 2020, all rights reserved\n",
        "sep=;\nYear;Month;Day;Rainfall mm\n2001;2;15;12\n2001;Feb;14;1.5\n2001;2;13;T\n",
        "date\train\n\t(cm)\n13 Feb 2001\t0\nWed, February 14th, 2001\t.15\n20010215\t1.2\n",
        "# a comment\ndate  precipitation_mm\n2001-02-13   0\n2001-02-14 1.5\n2001-02-15  12\n",
        "time,rain_mm/day,remark\n2001-02-13 07:30,0\n2001-02-14 07:30,1.5,\"a,\nb\"\n"
        "time,rain_mm/day,remark\n2001-02-15 07:30,12,\n",
        "date,variable,value,unit\n2001-02-13,rain,0,mm\n2001-02-14,rain,1.5,mm\n"
        "2001-02-14,wind,3,m/s\n2001-02-15,rain,120,0.1 mm\n",
        workbook(
            About=[["Made by us"]],
            Data=[["Title"], [], ["Date", "Rain [mm]"], [date(2001, 2, 13), 0],
                  [datetime(2001, 2, 14), "1,5"], [36937, 12], [None, 13.5]],
        ),
        pd.DataFrame(RAIN, columns=["date", "precipitation_mm"])
        .astype({"date": "M8[ns]", "precipitation_mm": "float32"})
        .set_index("date")
        .to_parquet(),
    ],
    ids=range(12),
)  # fmt: skip
def test_spellings_of_one_record(content):
    assert series(read(content)) == RAIN


def test_a_station_id_stays_text():
    found = read("Station ID,date,discharge_m3s\n01646500,2001-01-01,1\nNA,2001-01-01,2\n")
    assert list(found.station_id) == ["01646500", "NA"]
    assert set(read(CLEAN, "records/007.csv").station_id) == {"007"}
    assert set(read(CLEAN, station_id="x").station_id) == {"x"}


def test_types_are_not_guessed_from_a_sample():
    rows = "".join(f"{date(1900, 1, 1) + timedelta(n)},1\n" for n in range(30_000))
    assert read(f"date,precipitation_mm\n{rows}2000-01-01,0.4\n").value.iloc[-1] == 0.4


def test_dots_put_the_day_first():
    assert series(read("date;pet_mm\n01.02.1990;1,5")) == [("1990-02-01", 1.5)]


def test_the_order_of_day_and_month_comes_from_consecutive_days():
    found = series(read("date,pet_mm\n01/02/1990,1\n01/03/1990,2\n01/04/1990,3\n"))
    assert found[0] == ("1990-01-02", 1)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234", "0,5"], [1234, 0.5]),
        (["1,234", "0.5"], [1234, 0.5]),
        (["1 234,5", "1'000", "1.234.567", "−3", "1E-2"], [1234.5, 1000, 1234567, -3, 0.01]),
        (["1,234", "17"], [1.234, 17]),
    ],
)
def test_decimal_marks_and_thousands(cells, values):
    rows = "".join(f"2001-01-0{day};{cell}\n" for day, cell in enumerate(cells, 1))
    assert list(read(f"date;discharge_m3s\n{rows}").value) == values


@pytest.mark.parametrize("heading", ["Rain (0.1 mm)", "Flow (cfs)", "Temp °F", "level_m"])
def test_missing_codes_are_masked_before_conversion(heading):
    codes = ["-9999", "-99", "-99.9", "-999.0", "NA", "-", ""]
    found = read(f"date,{heading}\n" + "".join(f"2001-01-01,{code}\n" for code in codes))
    assert found.value.isna().all()
    assert list(found.flag) == ["sentinel"] * 4


def test_cold_is_not_missing():
    assert list(read("date,temperature_c\n2001-01-01,-9.9\n").value) == [-9.9]
    assert list(read("date,Temp (0.1 °C)\n2001-01-01,-99\n").value) == [-9.9]


def test_units_are_converted():
    found = read("date,Flow (ft³/s),Rain [in],Tmax °F,Stage (cm)\n2001-01-01,100,1,50,120\n")
    assert list(found.value) == pytest.approx([2.8316846592, 25.4, 10, 1.2])
    assert read("date,Runoff (mm/d)\n2001-01-01,2\n").variable[0] == "discharge_mm"


def test_traces_are_zero_and_flagged():
    found = read("date,precipitation_mm\n2001-01-01,T\n2001-01-02,<0.1\n")
    assert (list(found.value), list(found.flag)) == ([0, 0], ["trace"] * 2)


def test_the_users_codes_and_day_offset():
    assert series(read(CLEAN, missing=[12, "0"], day_offset=-1)) == [("2001-02-13", 1.5)]


@pytest.mark.parametrize(
    ("name", "head", "columns"),
    [
        ("records/precipitation_mm.csv", "date,007,B", []),
        ("records/rain.csv", "date,007 (mm),B (mm)", []),
        ("records/x.csv", "Rainfall [mm]\ndate,007,B", []),
        ("records/x.csv", "date,007,B", ["*"]),
        ("records/x.csv", "date,007,B", ["007", "B"]),
    ],
)
def test_a_column_a_station(name, head, columns):
    setting = dict.fromkeys(columns, "precipitation_mm")
    found = read(f"{head}\n2001-01-01,1,2\n", name, columns=setting)
    assert found[["station_id", "variable", "value"]].to_numpy().tolist() == [
        ["007", "precipitation_mm", 1],
        ["B", "precipitation_mm", 2],
    ]


def test_tabs_are_stations_unless_they_are_years():
    rows = [["date", "pet_mm"], ["2001-01-01", 1]]
    assert list(read(workbook(Mill=rows, Weir=rows)).station_id) == ["Mill", "Weir"]
    assert set(read(workbook(**{"2001": rows, "2002": rows})).station_id) == {"a"}


def hourly(stamps, **settings):
    found = read("time,precipitation_mm\n" + "".join(f"{t},1\n" for t in stamps), **settings)
    assert set(found.resolution) == {"hour"}
    return found.time.sort_values()


@pytest.mark.parametrize("zone", ["Europe/Prague", "Europe/Lisbon", "America/Denver"])
@pytest.mark.parametrize("layout", ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M%z", "%m/%d/%Y %I:%M %p"])
def test_clock_changes_neither_lose_nor_double_an_hour(zone, layout):
    times = pd.date_range("2021-03-01", "2021-11-20", freq="h", tz=zone)
    found = hourly(times.strftime(layout))
    assert len(found) == len(times)
    assert set(found.diff().iloc[1:]) == {timedelta(hours=1)}
    plain = times.tz_convert(None) if "%z" in layout else times.tz_localize(None)
    assert found.iloc[0] == plain[0]


def test_a_named_zone_applies_where_no_change_shows_it():
    found = hourly(["2021-07-01 12:00", "2021-07-01 13:00"], timezone="Europe/Berlin")
    assert list(found.dt.hour) == [11, 12]


def test_hour_24_is_the_next_midnight():
    found = read("date,hour,precipitation_mm\n2001-01-01,23,1\n2001-01-01,24,2\n2001-01-02,1,3\n")
    assert list(found.time.dt.strftime("%d %H")) == ["01 23", "02 00", "02 01"]
    assert set(found.date_precision) == {"hour_end"}


def test_peaks_keep_partial_dates_kinds_and_bounds():
    found = read(
        "date,Flow (m3/s),stage_m,kind\n1858-00-00,9,,\n1869-07,8,,\n1939,7,,\n1939,6,,\n"
        "1950-03-04,,5.5,\n1951-03-04,5,,partial\n",
        "peaks/a.csv",
    )
    assert list(found.value) == [9, 8, 7, 6, 5]
    assert list(found.date_precision[:3]) == ["year", "month", "year"]
    assert list(found.resolution[3:]) == ["annual", "partial"]
    assert found.time.is_unique
    old = read("date,peak_m3s,lower_m3s,upper_m3s\n1800,,100,300\n", "peaks/historical.csv").iloc[0]
    assert (old.resolution, old.value, old.flag) == ("historical", 200, "bounded")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("<!DOCTYPE html><html>date,pet_mm</html>", "web page"),
        ("date,pet_mm,temperature_c\n2001-01-01,1,2\n2001-01-02,1", "line 3.*half-written"),
        (CLEAN + "2001-02-1", "line 5"),
        (CLEAN + "2001-02-30,1\n", "line 5.*'2001-02-30'"),
        (CLEAN + "2001-03,1\n", "line 5.*not a full date"),
        (CLEAN.replace("1.5", "1,5"), "line 3.*more fields"),
        (CLEAN.replace("1.5", '"1.5'), "line 3.*quotation"),
        (CLEAN.replace("2001-02-14", ""), "line 3"),
        (CLEAN.replace("1.5", "inf"), "line 3.*not a number"),
        (CLEAN + "\0\0\0\0", "not utf-8 text"),
        (gzip.compress(CLEAN.encode())[:-9], "damaged"),
        (workbook(a=[["date"]])[:-50], "damaged"),
        ("time,pet_mm\n" + "".join(f"2001-01-01 {h}:00,1\n" for h in (0, 3, 6, 9)), "3 hours"),
    ],
    ids=range(14),
)
def test_a_broken_file_is_named_and_refused(content, message):
    assert re.match(f"records/a.csv.*{message}", refusal(content))


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("FILE_BYTES", CLEAN * 99, "bytes"),
        ("UNPACKED_BYTES", gzip.compress(b"0" * 99_999), "when unpacked"),
        ("UNPACKED_BYTES", zipped(a="0" * 99_999), "when unpacked"),
        ("COLUMNS", "date,pet_mm" + ",x" * 1000 + "\n", "columns"),
        ("LINE_CHARACTERS", CLEAN + "0" * 2000, "line 5.*characters"),
        ("WORKBOOK_CELLS", workbook(a=[{"ZZ": 1}] * 2), "cells"),
    ],
    ids=range(6),
)
def test_limits(monkeypatch, limit, content, message):
    monkeypatch.setattr(f"warehouse.readers.sheets.size_limits.{limit}", 1000)
    assert re.search(message, refusal(content))
    assert "limit of 1,000" in refusal(content)
