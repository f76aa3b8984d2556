"""Small made-up files in every agency format, with readings worked by hand."""

import io
import json

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from warehouse.errors import InputError
from warehouse.readers.agencies import reader_for
from warehouse.readers.source import Source
from warehouse.study.file_settings import FileSettings

RAIN, FLOW, LEVEL, PEAK = "precipitation_mm", "discharge_m3s", "level_m", "peak_m3s"
MEAN, LOW, HIGH = "temperature_c", "temperature_min_c", "temperature_max_c"


def source_of(content, name="file.txt", **settings):
    data = content if isinstance(content, bytes) else content.encode()
    return Source(name, name, data, FileSettings(**settings))


def read(content, name="file.txt", **settings):
    source = source_of(content, name, **settings)
    return reader_for(source)(source)


def rows(contents, variable):
    """As 'station time value flag', to four decimals."""
    values = contents.values[contents.values.variable == variable]
    values = values.assign(flag=values.flag.astype("str").fillna(""))
    return [
        f"{row.station_id} {str(row.time).removesuffix(' 00:00:00')} "
        f"{round(row.value, 4):g} {row.flag}".strip()
        for row in values.sort_values(["station_id", "time"]).itertuples()
    ]


def refusal(content, **settings):
    with pytest.raises(InputError) as caught:
        read(content, **settings)
    return str(caught.value)


USGS_DAILY = """\
#    USGS 01000001 MILL CREEK AT TOWN, ME
agency_cd|site_no|datetime|7_00060_00001|7_00060_00001_cd|8_00060_00003|8_00060_00003_cd
5s|15s|20d|14n|10s|14n|10s
USGS|01000001|2001-02-01|900|A|100|A:e
USGS|01000001|2001-02-02|||Ice|P
USGS|01000001|2001-02-03|900|P|1000|P
# The next site has other columns.
agency_cd|site_no|datetime|1_00065_00003|1_00065_00003_cd|2_00045_00006|2_00045_00006_cd
5s|15s|20d|14n|10s|14n|10s
USGS|01000002|2001-02-01|10|A|0.5|A
""".replace("|", "\t")


def test_usgs_daily():
    contents = read(USGS_DAILY)
    assert rows(contents, FLOW) == [
        "01000001 2001-02-01 2.8317 estimated",
        "01000001 2001-02-03 28.3168 provisional",
    ]
    assert rows(contents, LEVEL) == ["01000002 2001-02-01 3.048"]
    assert rows(contents, RAIN) == ["01000002 2001-02-01 12.7"]
    assert contents.values.agency_flag[0] == "A:e"
    assert contents.headers == {"01000001": {"name": "MILL CREEK AT TOWN, ME"}}


def test_usgs_comments_may_be_long():
    assert len(read("# another site\n" * 2000 + USGS_DAILY).values) == 4


def test_a_unit_at_odds_with_the_format_is_refused():
    assert "gives discharge_m3s in ft3/s" in refusal(USGS_DAILY, units={FLOW: "m3/s"})
    assert len(read(USGS_DAILY, units={FLOW: "cfs"}, columns={"Q": FLOW}).values) == 4


def usgs_instants(*stamps):
    lines = "".join(f"USGS\t01000001\t2020-11-01 {stamp}\t100\tA\n" for stamp in stamps)
    return "agency_cd\tsite_no\tdatetime\ttz_cd\t1_00060\t1_00060_cd\n" + lines


def test_hours_are_kept_apart_at_a_clock_change():
    values = read(usgs_instants("00:00\tEDT", "01:00\tEDT", "01:00\tEST")).values
    assert list(values.time.dt.hour) == [4, 5, 6]
    assert set(values.resolution) == {"hour"}


@pytest.mark.parametrize("second", ["00:15", "06:00"])
def test_other_steps_are_refused(second):
    message = refusal(usgs_instants("00:00\tEDT", f"{second}\tEDT"))
    assert "line 3" in message
    assert "daily or hourly" in message


USGS_PEAKS = """\
agency_cd|site_no|peak_dt|peak_tm|peak_va|peak_cd|gage_ht
5s|15s|10d|6s|8s|33s|8s
USGS|01000001|1844-06-00||10000|2,7,Bd|
USGS|01000001|1858-00-00||1000|7,8|
USGS|01000001|1869-07|||7|42.3
USGS|01000001|1939||100|4|
USGS|01000001|1950-03-04|07:00|100|3|
USGS|01000001|1951-03-04||100|1|
USGS|01000001|1952-03-04||0||
""".replace("|", "\t")


def test_usgs_peaks():
    contents = read(USGS_PEAKS)
    assert rows(contents, PEAK) == [
        "01000001 1844-06-01 283.168 estimated",
        "01000001 1858-01-01 28.3168 bounded",
        "01000001 1939-01-01 2.8317 bounded",
        "01000001 1950-03-04 2.8317 rejected",
        "01000001 1951-03-04 2.8317 suspect",
        "01000001 1952-03-04 0",
    ]
    values = contents.values
    assert list(values.resolution) == ["historical"] * 2 + ["annual"] * 4
    assert list(values.date_precision.dropna()) == ["month", "year", "year"]
    assert values.lower_m3s.dropna().round(2).to_dict() == {1: 28.32}
    assert values.upper_m3s.dropna().round(2).to_dict() == {2: 2.83}


def ogc_feature(time, value, **changes):
    properties = {
        "monitoring_location_id": "USGS-01000001",
        "parameter_code": "00060",
        "statistic_id": "00003",
        "unit_of_measure": "ft^3/s",
        "approval_status": "Approved",
        "qualifier": None,
    }
    return {
        "properties": properties | changes | {"time": time, "value": value},
        "geometry": {"coordinates": [-70.5, 44.25]},
    }


OGC_FEATURES = [
    ogc_feature("2020-01-02", "100", qualifier=["ICE", "ESTIMATED"]),
    ogc_feature("2020-01-01", "10", approval_status="Provisional"),
    ogc_feature("2020-01-03", None),
    ogc_feature("2020-01-01", "999", statistic_id="00001"),
]
USGS_OGC = json.dumps({"features": OGC_FEATURES, "links": [{"rel": "next"}]})


def test_usgs_ogc():
    contents = read(USGS_OGC)
    assert rows(contents, FLOW) == [
        "01000001 2020-01-01 0.2832 provisional",
        "01000001 2020-01-02 2.8317 estimated",
    ]
    assert contents.headers == {"01000001": {"longitude": -70.5, "latitude": 44.25}}
    assert "further page" in contents.notes[0]


def dly_line(element, *slots):
    return f"GME00000001200102{element}" + "".join(slots) + "-9999   " * (31 - len(slots)) + "\n"


GHCN_DLY = (
    dly_line("PRCP", "  123  E", "    0T E", "    0P E", " 5000 OE")
    + dly_line("MDPR", *["-9999   "] * 5, "  400  E")
    + dly_line("TMIN", "  -99  E")
    + dly_line("SNOW", "   10  E")
)


def test_ghcn_dly():
    contents = read(GHCN_DLY)
    assert rows(contents, RAIN) == [
        "GME00000001 2001-02-01 12.3",
        "GME00000001 2001-02-02 0 trace",
        "GME00000001 2001-02-03 0 estimated",
        "GME00000001 2001-02-04 500 rejected",
        "GME00000001 2001-02-06 40 accumulated",
    ]
    assert rows(contents, LOW) == ["GME00000001 2001-02-01 -9.9"]


def newer_export(rain, temperature, attributes=",,7"):
    return (
        '"STATION","NAME","DATE","PRCP","PRCP_ATTRIBUTES","TMAX"\n'
        f'"USC00000001","TOWN, ME US","2018-01-01","{rain}","{attributes}","{temperature}"\n'
    )


OLDER_EXPORT = """\
STATION,STATION_NAME,DATE,PRCP,Measurement Flag,Quality Flag,Source Flag,TMAX
GHCND:USC00000001,TOWN ME US,20180101,127, , ,7,100
GHCND:USC00000001,TOWN ME US,20180102,0,T, ,7,-9999
"""


@pytest.mark.parametrize(
    "export",
    [
        newer_export("0.50", "50"),
        newer_export("12.7", "10.0"),
        newer_export("  127", "  100"),
        OLDER_EXPORT,
    ],
)
def test_the_decimals_of_an_export_tell_its_units(export):
    contents = read(export)
    assert rows(contents, RAIN)[0] == "USC00000001 2018-01-01 12.7"
    assert rows(contents, HIGH) == ["USC00000001 2018-01-01 10"]


def test_export_flags():
    assert rows(read(OLDER_EXPORT), RAIN)[1] == "USC00000001 2018-01-02 0 trace"
    assert rows(read(newer_export("1.0", "", ",G,7")), RAIN) == [
        "USC00000001 2018-01-01 1 rejected"
    ]


@pytest.mark.parametrize("units", [{"prcp": "in"}, {RAIN: "in", "TMAX": "°F"}])
def test_an_export_saved_again_needs_its_units(units):
    resaved = "STATION,DATE,PRCP,TMAX\nUSC00000001,2018-01-01,0.5,50\n"
    assert 'units = { PRCP = "mm", TMAX = "°C" }' in refusal(resaved)
    assert list(read(resaved, units=units).values.value) == pytest.approx([12.7, 10])


def test_temperatures_alone_do_not_tell_their_unit():
    assert "units = { TMAX" in refusal(newer_export("", "50"))


DWD_CLIMATE = """\
STATIONS_ID;MESS_DATUM;QN_3;  FX;QN_4; RSK;RSKF; TMK; TXK; TNK;eor
         44;20200101;   10; 9.0;    1; 2.5;   6;-9.9;-999;-12.0;eor
         44;20200102;    1; 9.0;   10;-999;   0; 1.0; 3.0;-1.0;eor
"""


def test_dwd():
    contents = read(DWD_CLIMATE)
    assert rows(contents, RAIN) == ["00044 2020-01-01 2.5 provisional"]
    assert rows(contents, MEAN) == ["00044 2020-01-01 -9.9 provisional", "00044 2020-01-02 1"]
    assert rows(contents, HIGH) == ["00044 2020-01-02 3"]
    gauge = "STATIONS_ID;MESS_DATUM;QN_6;  RS; RSF;SH_TAG;NSH_TAG;eor\n7;19500101;9;1.5;1;0;0;eor"
    assert rows(read(gauge), RAIN) == ["00007 1950-01-01 1.5"]
    hourly = "STATIONS_ID;MESS_DATUM;QN_8;  R1;eor\n7;2020010105;3;0.4;eor\n"
    assert rows(read(hourly), RAIN) == ["00007 2020-01-01 05:00:00 0.4"]


IMGW_RIVERS = """\
" 150000001","ŁĄKA","Odra (1)","2010","02","31",120,.500,99.9,"12"
" 150000001","ŁĄKA","Odra (1)","2010","03","01",9999,99999.999,99.9,"1"
" 150000001","ŁĄKA","Odra (1)","2010","03","02",,2.000,,"1"
"""


@pytest.mark.parametrize(
    "content",
    [
        IMGW_RIVERS.encode("cp1250"),
        IMGW_RIVERS.replace('"', "").replace(",", ";"),
        "".join('"' + line.replace('"', '""') + '"\n' for line in IMGW_RIVERS.splitlines()),
    ],
)
def test_imgw_rivers(content):
    contents = read(content)
    assert rows(contents, FLOW) == ["150000001 2009-12-31 0.5", "150000001 2010-01-02 2"]
    assert rows(contents, LEVEL) == ["150000001 2009-12-31 1.2"]
    assert contents.headers == {"150000001": {"name": "ŁĄKA"}}


IMGW_RAIN = "".join(
    f'"{station}","WIEŚ","2021","02","{day}",{rain},"{status}","W",0,"9",0,"8","","8","",""\n'
    for station, day, rain, status in [
        (250000001, "02", "3.5", ""),
        (250000001, "03", ".0", "8"),
        (250000001, "04", ".0", ""),
        (250000002, "01", ".0", "8"),
    ]
)


def test_imgw_rain_gauges_leave_out_dry_days():
    rain = rows(read(IMGW_RAIN), RAIN)
    assert len(rain) == 27
    assert rain[:3] == [
        "250000001 2021-02-01 0",
        "250000001 2021-02-02 3.5",
        "250000001 2021-02-04 0 trace",
    ]


def test_imgw_climate():
    contents = read(
        '"250000001","WIEŚ","2019","07","01",30.5,"",.0,"8",21.0,"",9.0,"",.0,"9","",0,"9"'
    )
    values = contents.values.set_index("variable").value
    assert values.to_dict() == {HIGH: 30.5, MEAN: 21, RAIN: 0}


def chmi_workbook(*months):
    book = openpyxl.Workbook()
    book.active.title = "geografie stanice"
    book.active.append(["indikativ stanice", "název stanice", "zeměpisná šířka", "zeměpisná délka"])
    book.active.append(["B1TEST01", "Ves", "49°30'00''", "016°15'00''"])
    sheet = book.create_sheet("úhrn srážek")
    for row in (["Úhrn"], ["stanice: B1TEST01"], [], ["rok", "měsíc", "1.", "2.", "30."], *months):
        sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def test_chmi():
    contents = read(chmi_workbook(["1999", "02", 1.5, 0, None]))
    assert rows(contents, RAIN) == ["B1TEST01 1999-02-01 1.5", "B1TEST01 1999-02-02 0"]
    assert contents.headers == {"B1TEST01": {"name": "Ves", "longitude": 16.25, "latitude": 49.5}}
    assert "row 5 of sheet 'úhrn srážek'" in refusal(chmi_workbook(["1999", "02", 1, 1, 1]))


def ehyd(code, unit, *lines):
    head = (
        f"Messstelle:   ;Au\nHZB-Nummer:   ;200001\nExportzeitreihe:   ;{code}\nEinheit:  ;{unit}"
    )
    return "\n".join([head, "Werte:", *lines, ""])


EHYD_RAIN = ehyd(
    "Niederschlag,I,Sum,T,1",
    "mm",
    "01.01.2000 07:00:00  ;  1,5",
    "02.01.2000 07:00:00  ;  0",
    "04.01.2000 07:00:00  ;  30",
    "06.01.2000 07:00:00  ;Lücke",
)


@pytest.mark.parametrize("text", [EHYD_RAIN, EHYD_RAIN.replace(";", " ")])
def test_ehyd_values_hold_until_the_next_stamp(text):
    assert rows(read(text.encode("latin-1")), RAIN) == [
        "200001 2000-01-01 1.5",
        "200001 2000-01-02 0",
        "200001 2000-01-03 0",
        "200001 2000-01-04 30 accumulated",
    ]


def test_ehyd_level_in_the_newer_layout():
    level = ehyd("(20,Wasserstand,I,Mit,T,1)", "[cm]", "01.01.2000 00:00:00;250")
    assert rows(read(level), LEVEL) == ["200001 2000-01-01 2.5"]


@pytest.mark.parametrize("code", ["Abfluss,I,Max,T,1", "Abfluss,I,Mit,M,1", "Schneehöhe,I,Mit,T,1"])
def test_ehyd_series_that_are_not_daily_means(code):
    monthly = ehyd(code, "m³/s", "01.01.2000 00:00:00;2", "01.02.2000 00:00:00;Lücke")
    assert "daily or hourly" in refusal(monthly)


METEOSWISS = """\
station_abbr;reference_timestamp;rka150d0;rre150d0;tre200dn;erefaod0
ABC;01.02.2025 00:00;1;2;-3.5;0.4
ABC;02.02.2025 00:00;3;;;
"""


def test_meteoswiss():
    assert rows(read(METEOSWISS), RAIN) == ["ABC 2025-02-01 2"]
    assert rows(read(METEOSWISS), "pet_mm") == ["ABC 2025-02-01 0.4"]
    chosen = read(METEOSWISS, columns={"rka150d0": RAIN})
    assert rows(chosen, RAIN) == ["ABC 2025-02-01 1", "ABC 2025-02-02 3"]
    network = "station/location;date;rre150d0;tre200d0\nABC;18640101;-;-7.5\n"
    assert list(read(network).values.value) == [-7.5]


NRFA = """\
file,timestamp,2020-01-01T00:00:00
database,id,nrfa
station,id,54001
station,name,"Brook, at Mill"
station,gridReference,SO782762
dataType,id,gdf
dataType,units,m3/s
data,last,1980-01-03
1980-01-01,1.5
1980-01-02,,M
1980-01-03,2.5,E
"""


def test_nrfa():
    contents = read(NRFA)
    assert rows(contents, FLOW) == ["54001 1980-01-01 1.5", "54001 1980-01-03 2.5 estimated"]
    assert contents.headers == {
        "54001": {"name": "Brook, at Mill", "x": 378200, "y": 276200, "crs": "EPSG:27700"}
    }
    irish = read(NRFA.replace("SO782762", "IH460730")).headers["54001"]
    assert (irish["x"], irish["y"], irish["crs"]) == (246000, 373000, "EPSG:29902")
    assert len(rows(read(NRFA.replace("gdf", "cdr").replace("m3/s", "mm")), RAIN)) == 2
    assert "'gmf' cannot be used" in refusal(NRFA.replace("gdf", "gmf"))


def test_a_file_cut_between_lines_is_read_with_a_note():
    assert "shortened" in read(NRFA.removesuffix("1980-01-03,2.5,E\n")).notes[-1]


WINFAP_AM = """\
[STATION NUMBER]
 2001
[END]
[AM Details]
Year Type,Water Year,Oct
[End]
[AM Rejected]
1979,1980
[END]
[AM Values]
05 Jan 1980,   10.000,    1.000
01 Oct 1981,   20.000,    1.000
03 Mar 1982,     .500,   -9.999
04 Mar 1983,-9999.000,    1.000
[END]
"""


def test_winfap_rejects_water_years_that_turn_at_nine():
    assert rows(read(WINFAP_AM), PEAK) == [
        "2001 1980-01-05 10 rejected",
        "2001 1981-10-01 20 rejected",
        "2001 1982-03-03 0.5",
    ]


WINFAP_PT = """\
[STATION NUMBER]
2001
[END]
[POT Details]
Record Period,18 Mar 1971,31 Dec 1980
Threshold,   18.5
[End]
[POT Gaps]
01 Jan 1973,10 Jan 1973
01 Jan 1975,01 Jun 1975
[END]
[POT Rejected]
01 Jan 1976,31 Dec 1976
[END]
[POT Values]
19 Mar 1972,   64.5,    1.651
19 Mar 1976,   30.0,    1.651
[END]
"""


def test_winfap_thresholds_leave_out_broken_years():
    contents = read(WINFAP_PT)
    assert rows(contents, PEAK) == ["2001 1972-03-19 64.5", "2001 1976-03-19 30 rejected"]
    assert set(contents.values.resolution) == {"partial"}
    assert contents.thresholds == [
        {"station_id": "2001", "from_year": 1972, "to_year": 1974, "threshold_m3s": 18.5},
        {"station_id": "2001", "from_year": 1977, "to_year": 1980, "threshold_m3s": 18.5},
    ]


WINFAP_CD3 = """\
[STATION NUMBER]
 2001
[END]
[CDS DETAILS]
NAME,Brook
LOCATION,Mill
NOMINAL AREA,  50.00
[END]
[DESCRIPTORS]
IHDTM NGR,GB     ,410050,848550
DTM AREA,  51.25
DPSBAR, 97.0
URBEXT2000,-9.999
[END]
"""


def test_winfap_descriptors():
    contents = read(WINFAP_CD3)
    assert contents.values.empty
    place = {"x": 410050, "y": 848550, "crs": "EPSG:27700"}
    facts = {"name": "Brook at Mill", "area_km2": 51.25, "slope_pct": 9.7}
    assert contents.headers == {"2001": facts | place}


def waterml(observed, unit, interpolation, *points):
    values = "".join(
        f"<point><MeasurementTVP><time>{time}</time><value>{value}</value>{more}"
        "</MeasurementTVP></point>\n"
        for time, value, more in points
    )
    return f"""\
<Collection xmlns="http://www.opengis.net/waterml/2.0" xmlns:x="http://www.w3.org/1999/xlink">
<OM_Observation><observedProperty x:title="{observed}"/>
<featureOfInterest x:href="http://example.org/stations/410730" x:title="Gingera"/>
<result><MeasurementTimeseries><defaultPointMetadata><uom code="{unit}"/>
<interpolationType x:href="http://example.org/{interpolation}"/></defaultPointMetadata>
{values}</MeasurementTimeseries></result></OM_Observation></Collection>"""


WATERML = waterml(
    "Water Course Discharge",
    "cumec",
    "Continuous",
    ("2020-01-01T10:00:00+10:00", 1, '<metadata><quality x:href="a/estimate"/></metadata>'),
    ("2020-01-01T11:00:00+10:00", 2, ""),
    ("2020-01-01T12:00:00+10:00", "", ""),
)


def test_waterml_hours_are_in_utc():
    contents = read(WATERML)
    assert rows(contents, FLOW) == ["410730 2020-01-01 1 estimated", "410730 2020-01-01 01:00:00 2"]
    assert set(contents.values.resolution) == {"hour"}
    assert contents.headers == {"410730": {"name": "Gingera"}}


@pytest.mark.parametrize(("interpolation", "day"), [("TotalPrec", "01"), ("TotalSucc", "02")])
def test_waterml_totals_go_to_the_day_that_holds_most_of_them(interpolation, day):
    rain = waterml("Rainfall", "mm", interpolation, ("2020-01-02T09:00:00+10:00", 5, ""))
    assert rows(read(rain), RAIN) == [f"410730 2020-01-{day} 5"]


def test_waterml_without_a_unit():
    unstated = WATERML.replace('<uom code="cumec"/>', "")
    assert "units = { discharge_m3s" in refusal(unstated)
    assert list(read(unstated, units={FLOW: "l/s"}).values.value) == [0.001, 0.002]


def test_waterml_maxima_are_not_means():
    assert "holds no daily" in refusal(WATERML.replace("Continuous", "MaxPrec"))


def test_xml_entities_are_not_expanded():
    declared = '<!DOCTYPE Collection [<!ENTITY two "2">]>' + WATERML.replace(">2<", ">&two;<")
    assert "entities" in refusal(declared)


CAMELS_FLOW = "01000001 2000 01 01   100.00 A:e\n01000001 2000 01 02  -999.00 M\n"
CAMELS_FORCING = """\
  44.82
 133.00
 587000000
Year Mnth Day Hr dayl(s) PRCP(mm/day) Tmax(C) Tmin(C) vp(Pa)
2000 01 01 12\t31185.97\t1.50\t4.00\t-2.00\t202.51
"""


def test_camels():
    assert rows(read(CAMELS_FLOW), FLOW) == ["01000001 2000-01-01 2.8317 estimated"]
    contents = read(CAMELS_FORCING, "01000001_lump_cida_forcing_leap.txt")
    assert contents.values.set_index("variable").value.to_dict() == {RAIN: 1.5, LOW: -2, HIGH: 4}
    assert contents.headers == {"01000001": {"elevation_m": 133, "area_km2": 587}}
    repeated = read(CAMELS_FORCING.replace("-2.00", "4.00"))
    assert repeated.values.set_index("variable").value.to_dict() == {RAIN: 1.5, MEAN: 4}


def environment_agency(measure, *readings):
    address = f"http://environment.data.gov.uk/hydrology/id/measures/ab-12-{measure}-qualified"
    items = [
        {"measure": {"@id": address}, "dateTime": f"2024-01-0{day}T09:00:00", "quality": quality}
        | ({} if value is None else {"value": value})
        for day, (value, quality) in enumerate(readings, start=1)
    ]
    return json.dumps({"items": items})


EA_RAIN = environment_agency(
    "rainfall-t-86400-mm", (1.5, "Good"), (None, "Missing"), (2, "Unchecked"), (3, "Suspect")
)


def test_environment_agency():
    assert rows(read(EA_RAIN), RAIN) == [
        "ab-12 2024-01-01 1.5",
        "ab-12 2024-01-03 2 provisional",
        "ab-12 2024-01-04 3 suspect",
    ]
    for measure in ("flow-i-900-m3s", "flow-max-86400-m3s"):
        assert "holds no daily or hourly" in refusal(environment_agency(measure, (1, "Good")))


def hubeau_item(day, quantity="QmnJ", station="A000000101", status=16, quality=20):
    return {
        "code_site": "A0000001",
        "code_station": station,
        "date_obs_elab": f"2020-01-0{day}",
        "resultat_obs_elab": 1500.0,
        "code_statut": status,
        "code_qualification": quality,
        "grandeur_hydro_elab": quantity,
    }


HUBEAU_ITEMS = [
    hubeau_item(1, station=None),
    hubeau_item(1, status=4),
    hubeau_item(2, quality=12),
    hubeau_item(3, "QmM"),
]
HUBEAU = json.dumps({"data": HUBEAU_ITEMS})


def test_hubeau():
    assert rows(read(HUBEAU), FLOW) == [
        "A0000001 2020-01-01 1.5",
        "A000000101 2020-01-01 1.5 provisional",
        "A000000101 2020-01-02 1.5 suspect",
    ]


GRDC_HEAD = """\
# Title:                 GRDC STATION DATA FILE
# GRDC-No.:              6000001
# River:                 AUE
# Station:               MÜHLE
# Latitude (DD):       50.5
# Longitude (DD):      -7.25
# Catchment area (km²):      120.0
# Altitude (m ASL):        -999.00
# Data lines: 4
# DATA
"""
GRDC = f"""{GRDC_HEAD}\
YYYY-MM-DD;hh:mm; Original; Calculated; Flag
1890-01-01;--:--;      1.000;   -999.000; -999
1890-01-02;--:--;      2.000;      2.500;    1
1890-01-03;--:--;      3.000;   -999.000;   99
1890-01-04;--:--;   -999.000;      4.000;  900
"""


def test_grdc():
    contents = read(GRDC.replace("\n", "\r\n").encode("latin-1"))
    assert rows(contents, FLOW) == [
        "6000001 1890-01-01 1",
        "6000001 1890-01-02 2.5",
        "6000001 1890-01-03 3 rejected",
        "6000001 1890-01-04 4 estimated",
    ]
    assert contents.headers == {
        "6000001": {"name": "AUE at MÜHLE", "area_km2": 120, "longitude": -7.25, "latitude": 50.5}
    }
    newer = (
        f"{GRDC_HEAD}YYYY-MM-DD;hh:mm; Value\n1990-01-01;--:--; 7.000\n1990-01-02;--:--; -999.000\n"
    )
    assert rows(read(newer), FLOW) == ["6000001 1990-01-01 7"]
    assert "ends before its 4 data lines" in refusal(newer[:-6])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (USGS_DAILY.replace("1000\t", "1O00\t"), "line 6: '1O00' is not a number"),
        (USGS_DAILY[:-5], "line 10: it has 6 fields"),
        (USGS_PEAKS.replace("1950-03-04", "1950-02-30"), "line 7: '1950-02-30' is not a date"),
        (USGS_OGC[:-20], "line 1: the JSON is cut short"),
        (GHCN_DLY[:-40], "line 4: it is not a month"),
        (DWD_CLIMATE[:-3], "line 3: 'e' stands where"),
        (DWD_CLIMATE.replace("20200102", "2020012"), "line 3: '2020012' is not a date"),
        (IMGW_RIVERS.replace(',,"1"', ',,"2"'), "line 3: '2' is not the row's calendar month"),
        (EHYD_RAIN.partition("0\n06")[0], "line 8: it ends before"),
        (NRFA.partition(".5\n")[0], "line 9: it ends before"),
        (WINFAP_AM[:-6], "line 14: [AM VALUES] is not closed"),
        (WATERML[:-20], "line 9: the XML is cut short"),
        (HUBEAU.replace("1500.0", '"x"'), "'x' in item 1 is not a number"),
    ],
    ids=lambda text: text[:20],
)
def test_damage_is_refused_with_its_place(content, message):
    assert message in refusal(content)


@pytest.mark.parametrize(
    "table",
    [
        "",
        "station_id,date,discharge_m3s\n01646500,2000-01-01,1\n",
        "STATION,DATE,PRCP\nMill,2000-01-01,1\n",
        "# From GRDC-No. 6000001\ndate;flow\n2000-01-01;1\n",
        "# GRDC-No.: 6000001\ndate,discharge_m3s\n2000-01-01,1\n",
        "Messstelle: Au\nHZB-Nummer: 200001\nDatum;Q [m3/s]\n01.01.2000;1\n",
        "agency_cd,site_no,date,flow\nUSGS,01646500,2000-01-01,1\n",
        "123456789,2000-01-01,1,2,3,4,5,6,7,8\n",
        "01646500 2000 01 01 1.50\n",
        '{"type": "FeatureCollection", "features": []}',
        "<html><body>Not found</body></html>",
        "PK, but no archive",
    ],
)
def test_other_files_are_not_claimed(table):
    assert reader_for(source_of(table)) is None


SAMPLES = [
    *(USGS_DAILY, USGS_PEAKS, USGS_OGC, GHCN_DLY, OLDER_EXPORT, DWD_CLIMATE, IMGW_RIVERS),
    *(IMGW_RAIN, EHYD_RAIN, METEOSWISS, NRFA, WINFAP_AM, WINFAP_PT, WINFAP_CD3, WATERML),
    *(CAMELS_FLOW, CAMELS_FORCING, EA_RAIN, HUBEAU, GRDC, newer_export("0.50", "50")),
]


@pytest.mark.parametrize("sample", SAMPLES, ids=range(len(SAMPLES)))
@given(st.floats(0, 1), st.sampled_from([0, 1, 9, 10_000]), st.text('\n\t ",;-9x', max_size=2))
def test_mangled_files_are_read_or_refused(sample, where, lost, added):
    at = int(where * len(sample))
    source = source_of(sample[:at] + added + sample[at + lost :])
    try:
        values = reader(source).values if (reader := reader_for(source)) else None
    except InputError:
        return
    assert values is None or pd.notna(values[["station_id", "time", "value"]]).all(axis=None)
