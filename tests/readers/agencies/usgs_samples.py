"""Made-up files in the USGS's further formats. One river's peaks are written in each of them."""

import json

PEAKS_RDB = """\
agency_cd|site_no|peak_dt|peak_va|peak_cd|gage_ht|gage_ht_cd|year_last_pk
USGS|01000001|1889-00-00|5000|7,Bm|||
USGS|01000001|1936-03-00|4000|7,Bd|||1890
USGS|01000001|1950-03-01|1000||10||
USGS|01000001|1951-03-01|||15||
USGS|01000001|1951-11-05|2000|2|20||
USGS|01000001|1953-03-01|1500|1|16|1|
USGS|01000001|1954-03-01|1200|6|14|6|
USGS|01000001|1955-03-01|300|4,C|||
USGS|01000001|1956-03-01|3000|8|||
""".replace("|", "\t")

WATSTORE = """\
Z01000001                       USGS
H01000001       4415000703000002323001SW01040002100.00        500.00
N01000001       MILL CREEK AT TOWN, ME
Y01000001
301000001       1889       50007Bm
301000001       193603     40007Bd                     1890
301000001       19500301   1000               10.00
301000001       19510301                      15.00
301000001       19511105   20002              20.00
301000001       19530301   15001              16.001
301000001       19540301   12006              14.006
301000001       19550301    3004C
301000001       19560301   30008
"""

PEAKS_FROM_R = """\
"","agency_cd","site_no","peak_dt","peak_va","peak_cd","gage_ht","gage_ht_cd","year_last_pk"
"1","USGS",1000001,1889-00-00,5000,"7,Bm",NA,NA,NA
"2","USGS",1000001,1936-03-00,4000,"7,Bd",NA,NA,1890
"3","USGS",1000001,3/1/1950,1000,NA,10,NA,NA
"4","USGS",1000001,1951-03-01,NA,NA,15,NA,NA
"5","USGS",1000001,1951-11-05,2000,2,20,NA,NA
"6","USGS",1000001,1953-03-01,1500,1.0,16,1.0,NA
"7","USGS",1000001,1954-03-01,1200,6,14,6,NA
"8","USGS",1000001,1955-03-01,300,"4,C",NA,NA,NA
"9","USGS",1000001,1956-03-01,3000,8,NA,NA,NA
"""


def ogc_peak(day, value, *qualifiers, stage=False, since=None):
    year, month, number = map(int, day.split("-"))
    properties = {
        "monitoring_location_id": "USGS-01000001",
        "parameter_code": "00065" if stage else "00060",
        "unit_of_measure": "ft" if stage else "ft^3/s",
        "time": day,
        "value": str(value),
        "water_year": year + (month > 9),
        "year": year,
        "month": None if "MONTHUNKNOWN" in qualifiers else month,
        "day": None if {"MONTHUNKNOWN", "DAYUNKNOWN"} & {*qualifiers} else number,
        "qualifier": qualifiers or None,
        "peak_since": since,
    }
    return {"properties": properties}


OGC_PEAK_ROWS = [
    ogc_peak("1956-03-01", 3000, "GREATERTHAN"),
    ogc_peak("1954-03-01", 14, "DATUMCHANGE", stage=True),
    ogc_peak("1889-01-01", 5000, "HISTORIC", "MONTHUNKNOWN"),
    ogc_peak("1936-03-01", 4000, "DAYUNKNOWN", "HISTORIC", since=1890),
    ogc_peak("1950-03-01", 1000),
    ogc_peak("1950-01-09", 17, "GHNOTASSCPKQ", stage=True),
    ogc_peak("1950-03-01", 10, stage=True),
    ogc_peak("1951-03-01", 15, stage=True),
    ogc_peak("1951-11-05", 2000, "ESTIMATED"),
    ogc_peak("1951-11-05", 20, stage=True),
    ogc_peak("1953-03-01", 1500, "MAXDAILYMEAN"),
    ogc_peak("1953-03-01", 16, "BACKWATER", stage=True),
    ogc_peak("1954-03-01", 1200, "REGULATED"),
    ogc_peak("1955-03-01", 300, "URBAN", "LESSTHAN"),
]
OGC_PEAKS = json.dumps({"features": OGC_PEAK_ROWS})

FROM_PYTHON = """\
datetime,site_no,00060_Mean,00060_Mean_cd,00060_Maximum,00060_cms,00010_Mean,rain (mm)
2022-01-01 00:00:00+00:00,1000001,100.0,"A, e",900,2.8,4.0,1.5
2022-01-02 00:00:00+00:00,1000001,-999999.0,"P, Ice",900,,4.0,0
2022-01-03 00:00:00+00:00,1000001,-999999.0,"P, ZFl",900,,4.0,0
"""
FROM_R = """\
"","agency_cd","site_no","Date","X_00060_00003","X_00060_00003_cd"
"1","USGS","01000001",2022-01-01,100,"A e"
"2","USGS","01000001",2022-01-02,NA,"P Ice"
"3","USGS","01000001",2022-01-03,NA,"P Dry"
"""
FROM_WATERDATA = """\
monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure,approval_status,qualifier
USGS-01000001,60,3,2022-01-01,100.0,ft^3/s,Approved,['ESTIMATED']
USGS-01000001,60,3,2022-01-02,,ft^3/s,Provisional,['ICE']
USGS-01000001,60,3,2022-01-03,,ft^3/s,Provisional,['ZEROFLOW']
"""


def waterservices(statistic, *points):
    values = [{"dateTime": at, "value": value, "qualifiers": codes} for at, value, *codes in points]
    series = {
        "sourceInfo": {
            "siteName": "MILL CREEK",
            "siteCode": [{"value": "01000001"}],
            "geoLocation": {"geogLocation": {"latitude": 44.25, "longitude": -70.5}},
        },
        "variable": {
            "variableCode": [{"value": "00060"}],
            "options": {"option": [{"name": "Statistic", "optionCode": statistic}]},
        },
        "values": [{"value": values, "method": [{"methodID": 7}]}],
    }
    return json.dumps({"value": {"queryInfo": {}, "timeSeries": [series]}})


WATERSERVICES = waterservices(
    "00003",
    ("2022-01-01T00:00:00.000", "100", "A", "e"),
    ("2022-01-02T00:00:00.000", "-999999", "P", "Ice"),
    ("2022-01-03T00:00:00.000", "-999999", "P", "Dry"),
)
WATERSERVICES_XML = """\
<timeSeriesResponse xmlns="http://www.cuahsi.org/waterML/1.1/" at="waterservices.usgs.gov">
<timeSeries><sourceInfo><siteCode network="NWIS">01000001</siteCode></sourceInfo>
<variable><variableCode network="NWIS">00060</variableCode>
<options><option name="Statistic" optionCode="00003"/></options></variable>
<values><value qualifiers="A e" dateTime="2022-01-01T00:00:00.000">100</value>
<value qualifiers="P Ice" dateTime="2022-01-02T00:00:00.000">-999999</value>
<value qualifiers="P ZFl" dateTime="2022-01-03T00:00:00.000">-999999</value></values>
</timeSeries></timeSeriesResponse>
"""

SAME_DAYS = [FROM_PYTHON, FROM_R, FROM_WATERDATA, WATERSERVICES, WATERSERVICES_XML]
SAMPLES = [WATSTORE, PEAKS_FROM_R, OGC_PEAKS, *SAME_DAYS]
