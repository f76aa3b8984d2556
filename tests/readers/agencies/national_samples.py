"""Made-up files of national services, most of them a table under a preamble."""

import json

CANADA_DAILY = """\
"Station Name","MILL A"
"Latitude","45.25"
"Longitude","-75.50"
"Elevation","80.00"
"Climate Identifier","610000A"

"Legend"
"A","Accumulated"

"Date/Time","Year","Month","Day","Min Temp (°C)","Min Temp Flag","Total Rain (mm)",\
"Total Precip (mm)","Total Precip Flag"
"2001-01-01","2001","01","01","-5.5","E","0.0","0.0","T"
"2001-01-02","2001","01","02","","M","0.0","0.0","C"
"2001-01-03","2001","01","03","","M","2.0","30.0","A"
"2001-01-04","2001","01","04"
"""
CANADA_HOURLY = """\
"Climate ID","Date/Time (LST)","Year","Month","Day","Time (LST)","Temp (°C)","Temp Flag"
"6100001","2001-07-01 13:00","2001","07","01","13:00","21.5",""
"""
CANADA_GEOMET = """\
x,y,CLIMATE_IDENTIFIER,LOCAL_DATE,TOTAL_RAIN,TOTAL_PRECIPITATION,TOTAL_PRECIPITATION_FLAG
-75.5,45.25,6100001,2001-01-03 00:00:00,2,30,F
"""

_DAYS = range(1, 32)
HYDAT_DAYS = " ID,PARAM,Date,Value,SYM\n01AA001,1,2004/02/29,7.5,B\n01AA001,2,2004/02/29,1.25,\n"
HYDAT_FLOWS = [
    HYDAT_DAYS,
    "\ufeff\ufeffDaily Discharge\n ID,PARAM,YEAR,DD,Value,SYM\n01AA001,1,2004,60,7.5,B\n",
    " ID,PARAM,TYPE,YEAR,DD,Jan,SYM,Feb,SYM,Mar,SYM\n01AA001,1,1,2004,29,,,7.5,B,,\n",
    "STATION_NUMBER,Date,Parameter,Value,Symbol\n01AA001,2004-02-29,Flow,7.5,B\n",
    "STATION_NUMBER,DATE,LEVEL,DISCHARGE,DISCHARGE_SYMBOL_EN\n"
    "01AA001,2004-02-29,,7.5,Ice Conditions\n",
    "STATION_NUMBER,YEAR,MONTH,"
    + ",".join(f"FLOW{day},FLOW_SYMBOL{day}" for day in _DAYS)
    + "\n01AA001,2004,2,"
    + ",".join("7.5,B" if day == 29 else "," for day in _DAYS)
    + "\n",
]
HYDAT_PEAKS = """\
 ID,PARAM,Year,TIMEZONE,HH:MM,MM--DD,MAX,SYM,HH:MM,MM--DD,MIN,SYM
01AA001,1,1990,EST,04:30,04--21,310,E,10:00,09--01,2.5,
01AA001,1,1991,,,,280,,,,,
01AA001,1,1992,,,,,,10:00,09--01,2.1,
01AA001,2,1990,EST,04:30,04--21,4.2,,,,,
"""
CANADA_REAL_TIME = """\
 ID,Date,Water Level / Niveau d'eau (m),Grade,QA/QC,Discharge / Débit (cms),Grade,QA/QC
01AA001,2020-07-01T00:00:00-05:00,1.5,,1,20,,1
01AA001,2020-07-01T01:00:00-05:00,1.5,,1,,,1
01AA001,2020-07-01T02:00:00-05:00,1.5,,1,22,,1
01AA001,2020-07-01T03:00:00-05:00,1.5,,1,23,,1
"""
CANADA_WATER_OFFICE = """\
Real-Time Hydrometric Data for MILL (01AA001) [NB]

01AA001,MILL
47,Discharge (unit values),m3/s

Date (AST),Parameter ,Value (m3/s),Approval
2020-07-01 05:00:00,47,20,
2020-07-01 06:00:00,47,21,
"""
CANADA_SERVICE = """\
 ID,Date,Parameter/Paramètre,Value/Valeur
01AA001,2020-07-01T05:00:00Z,47,20
01AA001,2020-07-01T05:00:00Z,5,14
01AA001,2020-07-01T06:00:00Z,47,21
"""

BOM_RAIN = """\
Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount (millimetres),\
Period over which rainfall was measured (days),Quality
IDCJAC0009,9001,2011,01,01,,,
IDCJAC0009,9001,2011,01,02,40.5,2,Y
IDCJAC0009,9001,2011,01,03,1.0,1,N
"""
BOM_RIVER = """\
#,"Australian Bureau of Meteorology"
#,"Daily streamflow (ML/day) and quality code"
#,"Mill Creek at Town (400001A)"
Date,Flow (ML),Bureau QCode
2011-01-01,86.4,A
2011-01-02,172.8,G
"""


def hidroweb(kind, *months):
    """Each month is its first fields, and then a value and a status for some of its days."""
    names = [f"{kind}{day:02}{suffix}" for suffix in ("", "Status") for day in _DAYS]
    lines = [
        ";".join([start, *(days.get(day, ("", "0"))[part] for part in (0, 1) for day in _DAYS), ""])
        for start, days in months
    ]
    heading = ";".join(["EstacaoCodigo;NivelConsistencia;Data;MediaDiaria", *names])
    return "\n".join(["Agência Nacional de Águas", "", heading, *lines, ""])


ANA_RAIN = hidroweb(
    "Chuva",
    ("2345001;1;01/03/2007;", {1: ("1,5", "1"), 2: ('"80,0"', "4")}),
    ("2345001;1;01/02/2007;", {1: ("99", "1"), 2: ("99", "1")}),
    ("2345001;2;01/02/2007;", {1: ("9,9", "2"), 30: ("0", "0")}),
)
ANA_LEVEL = hidroweb(
    "Cota",
    ("58000001;2;01/02/2007;0", {1: ("300", "1")}),
    ("58000001;2;01/02/2007;1", {1: ("250", "3")}),
)

KNMI_DAILY = """\
# STN      LON(east)   LAT(north)     ALT(m)  NAME
# 901:         5.250       52.500       2.00  DE MOLEN
#
# STN,YYYYMMDD,   TG,   RH, EV24
#
  901,20010101,   -1,   -1,    3
  901,20010102,   55,  123,     
"""  # noqa: W291
KNMI_HOURLY = "# STN,YYYYMMDD,   HH,    T,   RH\n  901,20010101,   24,   15,    7\n"

SMHI_RAIN = """\
Stationsnamn;Stationsnummer;Stationsnät
Kvarn;90001;SMHIs stationsnät

Parameternamn;Beskrivning;Enhet
Nederbördsmängd;summa 1 dygn, 1 gång/dygn, kl 06;millimeter

Tidsperiod (fr.o.m);Tidsperiod (t.o.m);Höjd (meter över havet);Latitud (decimalgrader);\
Longitud (decimalgrader)
1951-01-01 00:00:00;1993-02-28 23:59:59;80.0;60.0;15.0
1993-03-01 00:00:00;2020-01-01 23:59:59;45.0;60.5;15.5

Från Datum Tid (UTC);Till Datum Tid (UTC);Representativt dygn;Nederbördsmängd;Kvalitet;;Tidsutsnitt:
2001-01-01 06:00:01;2001-01-02 06:00:00;2001-01-01;2.5;G;;Kvalitetskontrollerade; historiska
2001-01-02 06:00:01;2001-01-03 06:00:00;2001-01-02;4.0;Y
2001-01-03 06:00:01;2001-01-06 06:00:00;2001-01-05;50.0;Y
;;;;;;Grön (G) = Kontrollerade och godkända värden.
"""
SMHI_FLOW = """\
Stationsnamn;StationsId
KVARN;9002

Parameternamn;Enhet
Vattenföring (15 min);m³/s

Datum Tid (UTC);Vattenföring (15 min);Kvalitet;;
2001-01-01 10:00:00;25.5;O;;;
"""

NVE_SILDRE = """\
Tidspunkt;Vannføring (m³/s);Korrigert;Kontrollert
2020-01-01 11:00:00Z;2,5;0;3
2020-01-02 11:00:00Z;3,5;2;3
"""
NVE_HYDAPI = json.dumps(
    {
        "data": [
            {"stationId": "1.2.0", "parameterName": name, "serieVersionNo": 1, "method": "Mean"}
            | {"unit": unit, "observations": [{"time": "2020-01-01T11:00:00Z", **observed}]}
            for name, unit, observed in [
                ("Vannføring", "m³/s", {"value": 2.5, "quality": 1, "correction": 0}),
                ("Vanntemperatur", "°C", {"value": 4}),
            ]
        ]
    }
)

NRFA_JSON = json.dumps(
    {
        "station": {"id": 1002, "name": "Mill at Town", "latitude": 58.5, "longitude": -3.25},
        "data-type": {"id": "gdf", "name": "Gauged Daily Flow", "units": "m3/s"},
        "data-stream": ["2022-01-01", 1.5, "2022-01-02", None, "2022-01-03", [2.5, "E"]],
    }
)

DWD_OLD = """\
Stations_ID; Mess_Datum; Qualitaets_Niveau; LUFTTEMPERATUR; LUFTTEMPERATUR_MAXIMUM;\
LUFTTEMP_AM_ERDB_MINIMUM; NIEDERSCHLAGSHOEHE;NIEDERSCHLAGSHOEHE_IND;eor
         44;19900101;   5;  1.5;  4.0; -9.0;  2.5; 1;eor
         44;19900102;   1; -999; -999; -999;  0.0; 0;eor
\x1a"""
DWD_POSITIONS = """\
Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum;Stationsname
    44;   42.00; 52.5000;  8.2500;19930701;        ;Mühle
    44;   45.00; 52.0000;  8.0000;19450801;19930630;Mühle
"""

SAMPLES = [
    *(CANADA_DAILY, CANADA_HOURLY, CANADA_GEOMET, *HYDAT_FLOWS, HYDAT_PEAKS, CANADA_REAL_TIME),
    *(BOM_RAIN, BOM_RIVER, ANA_RAIN, KNMI_DAILY, KNMI_HOURLY, SMHI_RAIN, SMHI_FLOW, NVE_SILDRE),
    *(NVE_HYDAPI, NRFA_JSON, DWD_OLD, DWD_POSITIONS, CANADA_WATER_OFFICE, CANADA_SERVICE),
]
