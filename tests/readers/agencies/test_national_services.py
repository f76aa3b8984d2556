"""The services of Canada, Australia, Brazil and Europe, with readings worked by hand."""

import pytest

from tests.readers.agencies import national_samples as samples
from tests.readers.agencies.reading import (
    FLOW,
    HIGH,
    LEVEL,
    LOW,
    MEAN,
    PEAK,
    RAIN,
    read,
    read_whole,
    refusal,
    rows,
)
from tests.readers.agencies.samples import IMGW_RIVERS
from tests.readers.reading import zipped


def test_canada_counts_snow_and_marks_totals_of_several_days():
    contents = read(samples.CANADA_DAILY)
    assert rows(contents, RAIN) == [
        "610000A 2001-01-01 0 trace",
        "610000A 2001-01-02 0 rejected",
        "610000A 2001-01-03 30 accumulated",
    ]
    assert rows(contents, LOW) == ["610000A 2001-01-01 -5.5 estimated"]
    facts = {"name": "MILL A", "longitude": -75.5, "latitude": 45.25, "elevation_m": 80}
    assert contents.headers == {"610000A": facts}
    assert rows(read(samples.CANADA_GEOMET), RAIN) == ["6100001 2001-01-03 30 accumulated"]
    assert rows(read(samples.CANADA_HOURLY), MEAN) == ["6100001 2001-07-01 13:00:00 21.5"]


def test_the_settings_can_ask_for_another_column():
    contents = read(samples.CANADA_DAILY, columns={"Total Rain (mm)": RAIN})
    assert rows(contents, RAIN)[-1] == "610000A 2001-01-03 2"


@pytest.mark.parametrize("content", samples.HYDAT_FLOWS, ids=lambda text: text[:30])
def test_hydat_in_each_layout(content):
    assert rows(read(content), FLOW) == ["01AA001 2004-02-29 7.5 estimated"]


def test_hydat_levels_never_become_flows():
    contents = read(samples.HYDAT_DAYS, columns={"Value": FLOW})
    assert len(rows(contents, FLOW)) == 1
    assert rows(contents, LEVEL) == ["01AA001 2004-02-29 1.25"]


def test_hydat_peaks_are_instants_of_flow():
    contents = read(samples.HYDAT_PEAKS)
    assert rows(contents, PEAK) == ["01AA001 1990-04-21 310 estimated", "01AA001 1991-01-01 280"]
    assert list(contents.values.date_precision.dropna()) == ["year"]
    means = " ID,PARAM,Year,MM--DD,MAX,SYM,MM--DD,MIN,SYM\n01AA001,1,1990,04--21,290,,09--01,2,\n"
    assert "no peaks" in refusal(means)


def test_canada_in_real_time():
    flows = rows(read(samples.CANADA_REAL_TIME), FLOW)
    assert flows[:2] == [
        f"01AA001 2020-07-01 {at} provisional" for at in ("05:00:00 20", "07:00:00 22")
    ]


@pytest.mark.parametrize("content", [samples.CANADA_WATER_OFFICE, samples.CANADA_SERVICE], ids="ab")
def test_canada_s_numbered_parameters(content):
    assert rows(read(content), FLOW) == [
        "01AA001 2020-07-01 05:00:00 20 provisional",
        "01AA001 2020-07-01 06:00:00 21 provisional",
    ]


def test_australia():
    assert rows(read(samples.BOM_RAIN), RAIN) == [
        "009001 2011-01-02 40.5 accumulated",
        "009001 2011-01-03 1 provisional",
    ]
    assert rows(read(samples.BOM_RIVER), FLOW) == [
        "400001A 2011-01-01 1",
        "400001A 2011-01-02 2 estimated",
    ]


def test_brazil_prefers_reviewed_months_and_daily_means():
    assert rows(read(samples.ANA_RAIN.encode("latin-1")), RAIN) == [
        "02345001 2007-02-01 9.9 estimated",
        "02345001 2007-03-01 1.5 provisional",
        "02345001 2007-03-02 80 accumulated",
    ]
    assert rows(read(samples.ANA_LEVEL), LEVEL) == ["58000001 2007-02-01 2.5 suspect"]


def test_brazil_s_gaugings_are_no_series():
    gaugings = "EstacaoCodigo;NivelConsistencia;Data;Cota;Vazao\n58000001;1;17/05/2013;120;4,5\n"
    assert "holds no daily" in refusal(gaugings)
    assert len(read_whole(zipped(cotas=samples.ANA_LEVEL, resumo=gaugings)).values) == 1


def test_knmi_is_in_tenths():
    contents = read(samples.KNMI_DAILY)
    assert rows(contents, RAIN) == ["901 2001-01-01 0 trace", "901 2001-01-02 12.3"]
    assert rows(contents, MEAN) == ["901 2001-01-01 -0.1", "901 2001-01-02 5.5"]
    assert rows(contents, "pet_mm") == ["901 2001-01-01 0.3"]
    assert contents.headers["901"]["latitude"] == 52.5


def test_knmi_s_last_hour_closes_its_day():
    contents = read(samples.KNMI_HOURLY)
    assert rows(contents, RAIN) == ["901 2001-01-02 0.7"]
    assert contents.values.date_precision[0] == "hour_end"


def test_knmi_saved_from_python_is_still_in_tenths():
    daily = "YYYYMMDD,STN,RH\n2001-01-01 00:00:00+01:00,901,7\n"
    assert rows(read(daily), RAIN) == ["901 2001-01-01 0.7"]
    hourly = "YYYYMMDD_HH,STN,RH\n2001-01-01 23:00:00,901,7\n"
    assert rows(read(hourly), RAIN) == rows(read(samples.KNMI_HOURLY), RAIN)


def test_tenths_that_were_converted_are_not_converted_again():
    converted = samples.KNMI_DAILY.replace("123", "12.3")
    assert "line 7: '12.3' is not in whole tenths" in refusal(converted)
    assert rows(read(converted, units={"RH": "mm"}), RAIN)[-1] == "901 2001-01-02 12.3"


def test_smhi():
    contents = read(samples.SMHI_RAIN)
    assert rows(contents, RAIN) == [
        "90001 2001-01-01 2.5",
        "90001 2001-01-02 4 suspect",
        "90001 2001-01-05 50 accumulated",
    ]
    facts = {"name": "Kvarn", "longitude": 15.5, "latitude": 60.5, "elevation_m": 45}
    assert contents.headers == {"90001": facts}
    assert rows(read(samples.SMHI_FLOW), FLOW) == ["9002 2001-01-01 10:00:00 25.5 provisional"]


@pytest.mark.parametrize(
    "content",
    [
        samples.SMHI_RAIN.replace("Representativt dygn", "Representativ månad"),
        " ID,PARAM,TYPE,Year,Jan,SYM,Feb,SYM\n01AA001,1,1,2004,7,,8,\n",
        "Product code,Station number,Year,Month,Monthly Precipitation Total (millimetres)\n"
        "IDCJAC0001,009001,2011,01,80\n",
        "Date/Time,Year,Month,Total Precip (mm),Total Precip Flag\n2001-01,2001,01,80,\n",
    ],
    ids=["smhi", "hydat", "bom", "eccc"],
)
def test_months_are_not_days(content):
    assert "month" in refusal(content)


def test_nve():
    flows = rows(read(samples.NVE_SILDRE, "mill.csv"), FLOW)
    assert flows == ["mill 2020-01-01 2.5", "mill 2020-01-02 3.5 estimated"]
    contents = read(samples.NVE_HYDAPI)
    assert rows(contents, FLOW) == ["1.2.0 2020-01-01 2.5 provisional"]
    assert len(contents.values) == 1  # the temperature is the water's


def test_nrfa_json():
    contents = read(samples.NRFA_JSON)
    assert rows(contents, FLOW) == ["1002 2022-01-01 1.5", "1002 2022-01-03 2.5 estimated"]
    assert contents.headers["1002"]["latitude"] == 58.5


def test_dwd_before_2017_with_its_latest_position():
    contents = read_whole(zipped(produkt=samples.DWD_OLD, Geographie=samples.DWD_POSITIONS))
    assert rows(contents, RAIN) == ["00044 1990-01-01 2.5", "00044 1990-01-02 0 provisional"]
    assert rows(contents, MEAN) + rows(contents, HIGH) + rows(contents, LOW) == [
        "00044 1990-01-01 1.5",
        "00044 1990-01-01 4",
    ]
    facts = {"name": "Mühle", "longitude": 8.25, "latitude": 52.5, "elevation_m": 42}
    assert contents.headers == {"00044": facts}


def test_dwd_ten_minutes_are_summed_to_the_hour_that_they_end():
    stamps = ["1210", "1220", "1230", "1240", "1250", "1300"]
    lines = "".join(f"44;20200601{at};3;0.5;eor\n" for at in stamps)
    contents = read_whole("STATIONS_ID;MESS_DATUM;QN;RWS_10;eor\n" + lines)
    assert rows(contents, RAIN) == ["00044 2020-06-01 13:00:00 3"]


def test_imgw_flow_before_level():
    swapped = "150000001;MŁYN;Rzeka (1);2023;01;01;12.000;91;99.9;11\n"
    contents = read(swapped)
    assert rows(contents, FLOW) == ["150000001 2022-11-01 12"]
    assert rows(contents, LEVEL) == ["150000001 2022-11-01 0.91"]
    assert "cannot be told apart" in refusal(swapped + IMGW_RIVERS)


def test_imgw_rain_after_an_unmeasured_day_may_be_its_total():
    days = [("01", ".0", "8"), ("02", "60.0", ""), ("03", "5.0", "")]
    lines = (f'"250000001","A","2020","02","{d}",{mm},"{s}"' + "," * 9 + "\n" for d, mm, s in days)
    found = rows(read("".join(lines)), RAIN)[:2]
    assert found == ["250000001 2020-02-02 60 accumulated", "250000001 2020-02-03 5"]
