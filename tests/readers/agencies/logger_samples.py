"""Made-up files from loggers and databases."""

TOA5 = """\
"TOA5","Hill","CR300","7","CR300.Std.10","CPU:hill.CR300","1","Daily"
"TIMESTAMP","RECORD","PTemp_C_Avg","AirTF_Avg","AirTF","AirTF_Max","Rain_in_Tot","Bucket_Tot"
"TS","RN","Deg C","Deg F","Deg F","Deg F","","mm"
"","","Avg","Avg","Smp","Max","Tot","Tot"
"2021-03-02 00:00:00",0,30,50,41,59,0.5,1
"2021-03-03 00:00:00",1,30,"NAN",41,-7999,0,2
"""


def toa5(name, unit, processing, rows):
    head = f'"TOA5","Hill"\n"TIMESTAMP","{name}"\n"TS","{unit}"\n"","{processing}"\n'
    return head + "".join(f'"{time}",{value}\n' for time, value in rows)


HOBO = """\
"Plot Title: Air on the roof"
"#","Date Time, GMT+02:00","Temp, °F (LGR S/N: 7, SEN S/N: 7)","Stopped (LGR S/N: 7)"
1,03/04/21 11:00:00 PM,50,
2,03/05/21 12:00:00 AM,41
3,03/05/21 12:17:31 AM,,Logged
"""

ZRXP = """\
#ZRXPVERSION3014.03|*|TZMEZ|*|
#SANR71|*|SNAMEAu|*|CNAMEW|*|CUNITcm|*|RINVAL-9|*|
#LAYOUT(timestamp,value,status,remark)|*|
20200101010000 120 200 "ice at the staff"
20200101020000 -9 255
#SANR71;*;CNAMEN;*;CUNITmm;*;
#LAYOUT(timestamp,value,interpolation_type);*;
20200102070000 4.5 704
20200103070000 0 704
#SANR71|*|CNAMEWassertemperatur|*|CUNIT°C|*|
20200101000000 4
20200102000000 4
"""

KIWIS = """\
#station_name;MILL @ TOWN
#station_no;400001
#station_latitude;-37.5
#station_longitude;145.25
#parametertype_name;Water Course Discharge
#ts_name;DMQaQc.Merged.DailyMean.24HR
#ts_unitsymbol;cumec
#rows;3
#Timestamp;Value;Quality Code;Interpolation Type
2010-01-01T00:00:00.000+10:00;1.5;10;603
2010-01-02T00:00:00.000+10:00;;-1;603
2010-01-03T00:00:00.000+10:00;3.25;110;603
"""

WISKI_CLIENT = """\
Station Name:\tMill
Station Number:\tM1
Parameter Name:\tFQ
Parameter Type:\tQ
Time series Name:\tA/M1/FQ/Day.Mean
Time series Unit:\tl/s
Longitude:\t---
Date,Time,Value [l/s],State of value
12/01/2020,09:00:00,1500,Good
13/01/2020,09:00:00,---,Missing
14/01/2020,09:00:00,2500,Suspect
"""

AQUARIUS = """\
# Time-series identifier: Precip Increm.Daily@M1
# Location: Mill
# Value units: in
# Value parameter: Precip Increm
# Interpolation type: Preceding Totals
#
ISO 8601 UTC,Timestamp (UTC-05:00),Value,Approval Level,Grade,Qualifiers
2020-06-02T05:00:00Z,2020-06-02 00:00:00,0.5,Approved,50,
2020-06-03T05:00:00Z,2020-06-03 00:00:00,1,Working,50,
"""

AQUARIUS_PORTAL = """\
#Data Set Export - Stage.Telemetry@M1
Timestamp (UTC-06:00),Value (ft)
2020-06-01 00:00:00,10
2020-06-01 01:00:00,NaN
"These values may be revised, at any time."
"""

AQUARIUS_BULK = """\
#Bulk Export - Daily,,,
,,M1,M2
,,Mill,Weir
,,Discharge.Mean,Discharge.Mean
Start of Interval (UTC+12:00),End of Interval (UTC+12:00),Average (m^3/s),Average (l/s)
2020-06-01 00:00:00,2020-06-02 00:00:00,2,500
2020-06-02 00:00:00,2020-06-03 00:00:00,3,
"""

SAMPLES = [TOA5, HOBO, ZRXP, KIWIS, WISKI_CLIENT, AQUARIUS, AQUARIUS_PORTAL, AQUARIUS_BULK]
