"""Tables that are read with no settings."""

from datetime import date

import pytest

from tests.readers.reading import read, refusal, series, workbook

DAY = "2001-02-13"


def rows(found):
    return found[["station_id", "variable", "value"]].to_numpy().tolist()


HEADINGS = {
    ("discharge_m3s", 50): "Caudal medio diario (m3/s)|Vazão (m³/s)|Débit moyen journalier [m3/s]|"
    "Portata media (mc/s)|Vattenföring (m³/s)|Vannføring m3/s|Průměrný denní průtok (m3.s-1)|"
    "Przepływ [m3/s]|Расход воды, м3/с|Qd_m3s|Flow..m3.s.|MeanDischargeCMS|"
    "Tagesmittel Abfluss m³/s|Discharge at the mill in m3/s|Flow (m3/s) mean|Abfluss (mÂ³/s)",
    ("precipitation_mm", 50): "Precipitación (mm)|Chuva_mm|Hauteur de précipitations (mm)|Pmm|"
    "Niederschlagssumme [mm]|Pioggia (mm)|Nedbør (mm)|Nederbördsmängd mm|Denní úhrn srážek (mm)|"
    "Suma opadów [mm]|Rainfall amount (millimetres)|rain_mmday|Rain (mm/día)",
    ("level_m", 0.5): "Vattenstånd (cm)|Hauteur d'eau (cm)|Stan wody [cm]|Nivel del río (cm)",
    ("temperature_c", 50): "Lufttemperatur (°C)|Temperatura media del aire (ºC)|Teplota vzduchu °C",
    ("temperature_max_c", 50): "Temperatura máxima (°C)|Max Temp (°C)|Température maximale (°C)",
}


def test_headings_in_phrases_and_other_languages():
    for meant, listed in HEADINGS.items():
        for heading in listed.split("|"):
            assert rows(read(f"date;{heading}\n{DAY};50\n")) == [["a", *meant]], heading


@pytest.mark.parametrize(
    "content",
    [
        f'"date" "rain_mm"\n"1" {DAY} 4\n',
        f'"rain_mm"\t"wind"\n"{DAY}"\t4\t1\n',
        f"# date Rain (mm)\n{DAY} 4\n",
        f"stamp rain_mm\n{DAY} 00:00 4\n",
        f"Observed on,Rain (mm)\n{DAY},4\n",
        f"Date:,2020-01-01\nZeitpunkt,Regen [mm]\n{DAY},4\n",
        "Año;Mes;Día;Lluvia (mm)\n2001;febrero;13;4\n2001;febrero;30;\n",
        "Data;Chuva (mm)\n13 de fevereiro de 2001;4\n",
        f"date: 09 to 09 utc\nrr: - Precipitation amount (mm)\n\ndate,ind,rr\n{DAY},0,4\n",
        f"Unit: cm\ndate,rain\n{DAY},0.4\n",
        f"Daily rainfall at the Old Mill in mm\ndate,value\n{DAY},4\n",
        f";Niederschlag [mm];\nDatum;Summe;Status\n{DAY};4;gut\n",
        f"Date,Rainfall,Wind\n,Total (mm),Mean\n{DAY},4,2\n",
        f"date,rain_mm,a note\n2001-02-12,\n{DAY},4",
        f"date,Total rain (mm),Total snow (cm),Total precip (mm)\n{DAY},1,3,4\n",
        f"date,rain_mm,rain_in\n{DAY},4,0.157\n",
    ],
    ids=range(16),
)
def test_spellings_of_one_day(content):
    found = read(content)
    assert (series(found), rows(found)) == ([(DAY, 4)], [["a", "precipitation_mm", 4]])


@pytest.mark.parametrize(
    "head",
    [
        ",Rain (mm),,Flow (l/s)\ndate,A,B,A",
        "Date,Rain (mm),,Flow (l/s)\n,A,B,A",
        ",A,B,A\ndate,Rain (mm),Rain (mm),Flow (l/s)",
    ],
)
def test_stations_and_variables_in_two_rows(head):
    assert rows(read(f"{head}\n{DAY},1,2,3000\n")) == [
        ["A", "precipitation_mm", 1],
        ["B", "precipitation_mm", 2],
        ["A", "discharge_m3s", 3],
    ]


def test_statistics_under_a_merged_heading():
    found = read(f"Date,Temperature (°C),,Rain (mm)\n,Max,Min,\n{DAY},9,2,1\n")
    assert list(found.variable) == ["temperature_max_c", "temperature_min_c", "precipitation_mm"]


def test_a_town_may_be_called_rain():
    found = read(f"date,Cham,Regen,Lat\n{DAY},1,2,49\n", "records/precipitation_mm.csv")
    assert list(found.station_id) == ["Cham", "Regen"]


DAYS = range(1, 32)
FEBRUARY = [(f"2004-02-{day:02}", day) for day in range(1, 30)]


@pytest.mark.parametrize(
    ("keys", "label", "first"),
    [("year,month", "{}", "2004,2"), ("date", "d{:02}", "2004-02"), ("Month", "{}", "Feb")],
)
def test_days_across(keys, label, first):
    head = ",".join([keys, *map(label.format, DAYS), "Total"])
    values = ",".join([first, *map(str, range(1, 30)), "-9999", "", "435"])
    assert series(read(f"Rainfall (mm) 2004\n{head}\n{values}\n")) == FEBRUARY


def test_a_value_on_a_day_that_does_not_exist_is_refused():
    head, values = ",".join(map(str, DAYS)), ",".join("1" * 31)
    assert "line 3" in refusal(f"Rainfall (mm)\nyear,month,{head}\n2004,2,{values}\n")


def test_months_across_with_a_tab_a_year():
    page = [
        ["Caudales (l/s)"],
        ["Día", "Ene", "Feb", "Mar"],
        [28, 1000, 2000],
        [30, 3000],
        ["Media", 2],
    ]
    found = read(workbook(**{"1990": page, "1991": page}))
    assert series(found)[2:4] == [("1990-02-28", 2), ("1991-01-28", 1)]
    assert set(found.station_id) == {"a"}


def test_months_across_a_water_year_need_both_years():
    page = "Flow (m3/s)\nYear,Day,Nov,Dec,Jan\n{},1,7,8,9\n"
    days = [day for day, _ in series(read(page.format("1990/91")))]
    assert days == ["1990-11-01", "1990-12-01", "1991-01-01"]
    assert "water years" in refusal(page.format(1991))


def test_years_and_hours_across():
    years = read("Flow (m3/s)\nMonth,Day,2003,2004\n2,28,1,2\n2,29,,3\n")
    assert series(years) == [("2003-02-28", 1), ("2004-02-28", 2), ("2004-02-29", 3)]
    hours = ",".join(map(str, range(24)))
    found = read(f"Rain (mm)\ndate,{hours}\n{DAY},{hours}\n")
    assert list(found.value) == list(found.time.dt.hour) == list(range(24))


@pytest.mark.parametrize(
    "content",
    [
        f"date,dateTime,level_m\n{DAY},{DAY}T01:00,1\n{DAY},{DAY}T02:00,2\n",
        f"Date and time,Time,level_m\n{DAY} 01:00,01:00,1\n{DAY} 02:00,02:00,2\n",
        "YYYY MM DD hh mm level_m\n2001 2 13 1 0 0\n2001 2 13 1 30 2\n2001 2 13 2 0 2\n",
        "year,doy,hhmm,level_m\n2001,44,100,1\n2001,44,200,2\n",
    ],
    ids=range(4),
)
def test_columns_that_give_the_time_of_day(content):
    found = read(content)
    assert list(found.value) == list(found.time.dt.hour) == [1, 2]


def test_columns_by_position():
    book = workbook(a=[["Mill"], [date(2001, 2, 13), 9, 4], [date(2001, 2, 14), 9, 5]])
    found = read(book, columns={"1": "date", "3": "precipitation_mm"})
    assert series(found) == [(DAY, 4), ("2001-02-14", 5)]


def test_a_peaks_date_under_any_heading():
    content = "Year,Entered,When,Time,Q (m3/s)\n1990-91,01.01.2020,05.03.1991,6 h,70\n"
    assert series(read(content, "peaks/a.csv")) == [("1991-03-05", 70)]
