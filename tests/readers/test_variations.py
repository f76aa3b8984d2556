"""Near relatives of the tables that are known to mislead, and of those that must be read."""

import pandas as pd
import pytest

from tests.readers.reading import read, refusal, series

SCATTERED = ["2004-01-09", "2004-02-20", "2004-02-27", "2004-06-01", "2004-06-19", "2004-09-02"]


def table(headings, rows, layout="%Y-%m-%d", step="D"):
    times = pd.date_range("2004-03-15", periods=len(rows), freq=step)
    lines = (f"{time:{layout}},{row}\n" for time, row in zip(times, rows, strict=True))
    return f"date,{headings}\n" + "".join(lines)


def on_days(heading, days):
    return f"date,{heading}\n" + "".join(f"{day},2\n" for day in days)


@pytest.mark.parametrize(
    "layout",
    [
        *("%Y-%m-%d %H:%M EST", "%d.%m.%Y %H:%M MESZ", "%H:%M:%S %d/%m/%Y", "%d.%m.%Y %H.%M"),
        *("%d/%m/%Y %Hh%M", "%d%b%Y:%H:%M:%S", "%m/%d/%Y %I %p", "%Y年%m月%d日 %H:%M"),
    ],
)
def test_other_ways_to_write_a_time_of_day(layout):
    found = read(table("level_m", range(15), layout, "h"))
    assert list(found.time) == list(pd.date_range("2004-03-15", periods=15, freq="h"))


def test_gaugings_are_no_daily_means_unless_the_heading_says_so():
    assert "gaugings" in refusal(on_days("Flow (m3/s)", SCATTERED))
    for heading in ("Daily flow (m3/s)", "discharge_m3s"):
        assert len(read(on_days(heading, SCATTERED))) == 6


def test_a_staff_may_be_read_every_fortnight_but_three_months_are_no_days():
    assert len(read(table("level_m", range(8), step="14D"))) == 8
    assert "monthly" in refusal(table("rain_mm", [80, 90, 70], step="MS"))


def test_the_highest_flows_of_consecutive_days_are_no_peaks():
    assert "every day" in refusal(table("Max flow (m3/s)", range(8)))


@pytest.mark.parametrize("heading", ["Rain 3 day total (mm)", "7-day rainfall (mm)"])
def test_a_total_over_several_days_is_no_day_s(heading):
    assert "names a variable" in refusal(table(heading, [1, 2]))


def test_a_heading_may_state_its_own_step():
    assert read(table("24 hour rainfall (mm)", [1, 2])).value.sum() == 3
    assert list(read(table("Rain 15 min (mm)", [1] * 4, "%F %R", "15min")).value) == [4]


def test_a_depth_of_flow_may_be_a_level():
    assert "suits a level" in refusal(table("Flow depth (mm)", [1, 2]))


def test_a_dry_river_has_no_flow():
    assert list(read(table("flow_m3s", [1, "Dry", "no flow"])).value) == [1, 0, 0]


@pytest.mark.parametrize(
    ("headings", "row", "is_air"),
    [
        ("flow_m3s,Temp (C)", "1,4", False),
        ("flow_m3s,Temp (C)", "1,-99", False),
        ("flow_m3s,Temp (C)", "1,-12", True),
        ("flow_m3s,Tmean (C)", "1,4", True),
        ("runoff_mm,Temp (C)", "1,4", True),
        ("flow_m3s,Temp (C),Wind", "1,4,2", True),
    ],
)
def test_a_temperature_beside_a_flow(headings, row, is_air):
    assert ("temperature_c" in set(read(table(headings, [row] * 2)).variable)) == is_air


@pytest.mark.parametrize("heading", ["Flood (cumecs)", "Annual maximum (m3/s)"])
def test_a_unit_of_flow_makes_a_flood_a_peak(heading):
    found = read(f"Year,{heading}\n1990,70\n", "peaks/a.csv")
    assert (found.variable[0], found.value[0]) == ("peak_m3s", 70)


@pytest.mark.parametrize("heading", ["MQ (m3/s)", "7-day low flow (m3/s)", "Peak stage (m)"])
def test_no_hint_makes_a_peak_of_something_else(heading):
    assert "columns =" not in refusal(f"Year,{heading}\n1990,7\n", "peaks/a.csv")


def test_a_series_saved_from_pandas_has_a_header():
    saved = ",Hill\n2004-03-15,1\n2004-03-16,2\n"
    assert "names a variable" in refusal(saved)
    found = read(saved, columns={"Hill": "precipitation_mm"})
    assert series(found) == [("2004-03-15", 1), ("2004-03-16", 2)]


def test_a_legend_in_columns_explains_the_headings():
    legend = "T2M     Temperature at 2 Meters (C)\nPTC     Corrected precipitation (mm/day)\n"
    found = read(f"{legend}YEAR,MO,DY,T2M,PTC\n2004,3,15,5.5,2\n")
    assert dict(zip(found.variable, found.value, strict=True)) == {
        "temperature_c": 5.5,
        "precipitation_mm": 2,
    }


def test_a_flow_that_a_user_gave_twice_beside_the_usgs_s_codes_is_read_once():
    found = read(table("q_cms,q_cfs,00060_Mean_cd", ["1,35.3,A", "2,70.6,A"]))
    assert list(found.value) == [1, 2]


def test_canada_s_data_explorer():
    found = read(" ID,PARAM,Date,Flow,SYM\n09ZZ001,1,2004/03/15,2.5,B\nDISCLAIMER: none.\n")
    assert found[["station_id", "value", "flag"]].to_numpy().tolist() == [
        ["09ZZ001", 2.5, "estimated"]
    ]


@pytest.mark.parametrize(
    "content",
    [
        "Stations_ID; Mess_Datum; Qualitaets_Niveau; NIEDERSCHLAGSHOEHE\n9;2004031500;3;0.4\n",
        "station_abbr;reference_timestamp;rre150h0\nZZZ;15.03.2004 00:00;0.4\n",
    ],
    ids=["DWD", "MeteoSwiss"],
)
def test_a_weather_service_s_hour_of_rain_ends_at_its_time(content):
    assert list(read(content).date_precision) == ["hour_end"]


@pytest.mark.parametrize("title", ["Year {}", "# {}", "Year,{}"])
def test_a_yearbook_with_a_block_for_each_year(title):
    block = f"{title}\nDay,Jan,Feb,Mar\n1,{{}},0,0\n2,0,0,0\n3,0,0,0\n\n"
    found = read("Rainfall (mm)\n" + block.format(1990, 5) + block.format(1991, 7))
    assert series(found[found.value > 0]) == [("1990-01-01", 5), ("1991-01-01", 7)]


@pytest.mark.parametrize("heading", ["flowcfs", "QCFS"])
def test_a_mapped_column_keeps_a_unit_that_is_joined_to_its_name(heading):
    found = read(table(heading, [1000]), columns={heading: "discharge_m3s"})
    assert found.value[0] == pytest.approx(28.3168, abs=1e-4)


@pytest.mark.parametrize("heading", ["Flow_ML", "flow_mgd", "Inflow MCM", "Q_acft"])
def test_a_mapped_column_in_a_unit_that_is_not_converted_is_refused(heading):
    assert "is unknown" in refusal(table(heading, [1]), columns={heading: "discharge_m3s"})


def test_hub_eau_as_a_table_is_in_litres():
    found = read(
        "code_station;date_obs_elab;resultat_obs_elab;code_statut;grandeur_hydro_elab\n"
        "Z1;2004-03-15;1500;4;QmnJ\nZ1;2004-03-01;900;4;QmM\n"
    )
    assert found[["station_id", "value", "flag"]].to_numpy().tolist() == [
        ["Z1", 1.5, "provisional"]
    ]


@pytest.mark.parametrize("lag", [0, 1])
def test_a_row_that_its_two_dates_show_to_last_several_days_is_refused(lag):
    def table(spans):
        rows = (f"2020-03-{start},2020-03-{end + lag},{start - 10}\n" for start, end in spans)
        return "date,end date,precipitation_mm\n" + "".join(rows)

    assert read(table([(11, 11), (12, 12), (13, 13)])).value.tolist() == [1, 2, 3]
    message = refusal(table([(11, 11), (12, 14), (15, 15)]))
    assert "line 3" in message and "several days" in message
