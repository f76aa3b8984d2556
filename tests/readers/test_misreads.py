"""Tables that would pass for another series than they hold."""

import re
from datetime import date

import pandas as pd
import pytest

from tests.readers.reading import read, refusal, series, workbook

DAY = "2001-02-13"


def table(heading, days, value=5):
    return f"date,{heading}\n" + "".join(f"{day},{value}\n" for day in days)


def every(step, count, start="2003-01-01"):
    return pd.date_range(start, periods=count, freq=step).date


def half_swapped(days):
    return [date(day.year, day.day, day.month) if day.day < 13 else day for day in days]


COUNTER = [0] * 5 + [rain for rain in range(1, 9) for _ in range(8)]
REFUSED = {
    "swapped": table("rain_mm", half_swapped(every("D", 365))),
    "swapped back": table(
        "rain_mm", [*every("D", 700, "2001-01-31"), *half_swapped(every("D", 6))]
    ),
    "water year,": "WY,month,day,rain_mm\n2001,10,1,5\n",
    "water years": "year,month,day,rain_mm\n2001,12,30,1\n2001,12,31,1\n2001,1,1,1\n2001,1,2,1\n",
    "weekly totals": table("rain_mm", every("7D", 9)),
    "5-day totals": table("rain_mm", every("5D", 9)),
    "ten-day": table("rain_mm", [date(2003, m, d) for m in (1, 2, 3) for d in (10, 20, 28)]),
    "monthly means": table("flow_m3s", [date(2003, month, 16) for month in range(1, 9)]),
    "monthly totals": table("rain_mm", [*every("MS", 24, "2001-01-01"), *every("D", 99)]),
    "to be monthly": table("rain_mm", [date(2003, m, 1) for m in (1, 2, 5, 6, 9, 12)]),
    "running total": "date,rain_mm\n" + "".join(map("{},{}\n".format, every("D", 69), COUNTER)),
    "over 24 hour": table("Daily rain (mm)", pd.date_range(DAY, periods=9, freq="h")),
    "only 'Spot'": "date,Spot,rain_mm\n"
    + "".join(f"{day},{spot},1\n" for day in every("D", 4) for spot in "AB"),
    "another table": f"# Gauge 1\ndate,rain_mm\n{DAY},1\n# Gauge 2\ndate,rain_mm\n2005-01-01,2\n",
    "line 3": f"date,rain_mm\n{DAY},1\nabout 14 Feb 2001,80\n",
    "no days": "Rainfall (mm)\nYear,Jan,Feb,Mar\n2001,1,2,3\n",
    "seems to hold level": f"Flow (l/s)\ndate,Mill,Nivel\n{DAY},1,2\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_records_that_are_refused(cause):
    assert cause in refusal(REFUSED[cause])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("year,Lowest flow (m3/s),Avg flow (m3/s)\n2001,1,2\n", "instantaneous"),
        ("year,Maximum daily flow (m3/s)\n2001,2\n", "instantaneous"),
        ("Mean annual discharge\nyear,Flow (m3/s)\n2001,2\n", "instantaneous"),
        ("year,type,Flow (m3/s)\n2001,Minimum,2\n", "no instantaneous peak"),
        ("date,peak_m3s\n1990-01-05,9\nunknown,70\n", "line 3"),
        ("date,peak_m3s\n1990,9\n9000,9\n9400,9\n", "line 2"),
        (table("peak_m3s", every("MS", 24)), "every month"),
        ("date,peak_m3s\n1990-02-03,1\n1991-04-05,1\n25/01/1992,1\n14/03/1993,1\n", "swapped"),
    ],
    ids=range(8),
)
def test_peaks_that_are_refused(content, cause):
    assert cause in refusal(content, "peaks/a.csv")


def test_a_record_through_this_years_two_digits_is_not_torn_apart():
    days = [f"01/06/{(date.today().year + ahead) % 100:02}" for ahead in range(-9, 9)]
    assert "four digits" in refusal(table("peak_m3s", days), "peaks/a.csv", date_format="%d/%m/%y")


def test_of_several_statistics_only_the_maxima_are_peaks():
    content = "year,stat,flow_m3s\n2001,Mean,3\n2001,Maximum,9\n2002,Min,1\nMedian,,3\n"
    assert series(read(content, "peaks/a.csv")) == [("2001-01-01", 9)]


def test_excels_early_day_numbers():
    found = read("date,peak_m3s\n3654,7\n14611,8\n", "peaks/a.csv")
    assert series(found) == [("1910-01-01", 7), ("1940-01-01", 8)]


@pytest.mark.parametrize("zone", ["Europe/Dublin", "Europe/Rome"])
def test_local_midnights_in_utc(zone):
    days = pd.date_range("2019-10-25", periods=5, tz=zone)
    found = read(table("flow_m3s", days.tz_convert("UTC").strftime("%Y-%m-%dT%H:%MZ")))
    assert list(found.time.dt.day) == [25, 26, 27, 28, 29]


def test_a_column_of_periods_marks_totals_of_several_days():
    found = read(f"date,rain_mm,Period (days)\n{DAY},80,3\n2001-02-14,1,1\n")
    assert list(found.flag == "accumulated") == [True, False]


@pytest.mark.parametrize("title", ["Rain gauge elevation (m),120", "Height,ft,120"])
def test_the_unit_of_a_stations_height_is_not_the_rains(title):
    assert "has no unit" in refusal(f"{title}\ndate,rain\n{DAY},1\n")


def test_marks_are_no_stations():
    found = read(f"Flow (m3/s)\ndate,Mill,Mill grade\n{DAY},1,200\n")
    assert list(found.station_id) == ["Mill"]


def test_long_rows_of_nines_are_missing():
    assert read(table("flow_m3s", [DAY], "-9999999.0")).value.isna().all()


def test_wet_days_alone_and_weekly_levels_are_still_read():
    wet = [date(2003, 1, day) for day in (1, 2, 9, 12, 13, 27, 30)]
    assert len(read(table("rain_mm", wet))) == len(read(table("level_m", every("7D", 7)))) == 7


@pytest.mark.parametrize(
    ("head", "variables"),
    [
        ("date,Stage (m),Temp (°C)", ["level_m"]),
        ("date,Stage (m),Air temp (°C)", ["level_m", "temperature_c"]),
        ("date,Rain (mm),Water temperature (°C)", ["precipitation_mm"]),
        ("date,Rain (mm),Soil temp (°C)", ["precipitation_mm"]),
        ("date,Rain (mm),Simulated flow (m3/s)", ["precipitation_mm"]),
        ("date,Flow (m3/s),Cumulative rain (mm)", ["discharge_m3s"]),
        ("date,Flow (m3/s),Rain today (mm)", ["discharge_m3s"]),
        ("date,Flow (m3/s),Flow depth (m)", ["discharge_m3s"]),
        ("date,Flow (m3/s),Rain gauge elevation (m)", ["discharge_m3s"]),
        ("date,Flow (m3/s),Rain 7d (mm)", ["discharge_m3s"]),
        ("date,Flow (m3/s),Groundwater level (m)", ["discharge_m3s"]),
    ],
)
def test_what_only_sounds_like_a_variable_is_passed_over(head, variables):
    assert list(read(f"{head}\n{DAY},1,2\n").variable) == variables


def test_tabs_named_for_months_are_one_station():
    tabs = {
        name: [["date", "rain_mm"], [date(2001, n, 1), 1]]
        for n, name in ((3, "März"), (4, "April 01"))
    }
    assert set(read(workbook(**tabs)).station_id) == {"a"}


@pytest.mark.parametrize(
    "content",
    ['{"rain": [1, 2]}', "<table>" + "<tr><td>1</td></tr>" * 9, f"date rain in mm\n{DAY} 1\n"],
)
def test_a_sound_file_is_not_called_damaged(content):
    assert not re.search("half-written|failed", refusal(content))
