"""Daily files of Poland's IMGW-PIB. They have no header: the number of fields tells the kind."""

import re

import pandas as pd

from warehouse import variables
from warehouse.readers.agencies.common.cells import (
    calendar_dates,
    fields,
    numbered,
    numbers,
    refuse,
    table,
)
from warehouse.readers.agencies.common.headers import header, last_rows
from warehouse.readers.agencies.common.series import series
from warehouse.readers.agencies.common.steps import DAY
from warehouse.readers.contents import Contents, Flag, joined, readings
from warehouse.readers.sheets.decoding import decode
from warehouse.readers.sheets.source import Source

_RIVERS, _RAIN_GAUGES, _CLIMATE, _SYNOPTIC = 10, 16, 18, 65
_WEATHER = {
    5: variables.TEMPERATURE_MAX,
    7: variables.TEMPERATURE_MIN,
    9: variables.TEMPERATURE,
    13: variables.RAIN,
}
# Where each value stands, counting from 0; its status follows it.
_POSITIONS = {_RAIN_GAUGES: {5: variables.RAIN}, _CLIMATE: _WEATHER, _SYNOPTIC: _WEATHER}
_NOT_MEASURED, _NONE_FELL, _SEVERAL_DAYS = "8", "9", "Z"


def recognises(source: Source) -> bool:
    if not re.match(r'[" ]*\d{9}"*[,;]', source.head):
        return False
    row = _fields(source.head.partition("\n")[0])
    if len(row) == _RIVERS:
        dated = re.fullmatch(r"\d{4} (\d\d?) \d\d? (\d\d?)", " ".join([*row[3:6], row[9]]))
        return bool(dated and _calendar_month(int(dated[1])) == int(dated[2]))
    return len(row) in _POSITIONS and bool(
        re.fullmatch(r"\d{4} \d\d? \d\d? [89]?", " ".join([*row[2:5], row[6]]))
    )


def read(source: Source) -> Contents:
    rows = [(number, _fields(line)) for number, line in numbered(_text(source))]
    kind = len(rows[0][1])
    cells = table(source, rows, ["station", "name", *map(str, range(2, kind))])
    described = last_rows(cells[["name"]], cells.station)
    headers = {station: header(name=row["name"]) for station, row in described.items()}
    if kind == _RIVERS:
        return Contents("IMGW river gauges", _rivers(source, cells), headers)
    time = calendar_dates(source, cells["2"], cells["3"], cells["4"])
    values = joined(_weather(source, cells, time, *held) for held in _POSITIONS[kind].items())
    if kind != _RAIN_GAUGES:
        return Contents("IMGW climate stations", values, headers)
    values = joined([values, _dry_days(values, cells.station, time)])
    note = "Days without a row are dry, in the months in which a station reports."
    return Contents("IMGW rain gauges", values, headers, notes=[note])


def _text(source: Source) -> str:
    """Polish names are too short for their code page to be detected."""
    legacy = "\ufffd" in source.data.decode(errors="replace")
    encoding = source.settings.encoding or ("cp1250" if legacy else None)
    return decode(source.data, source.name, encoding)


def _fields(line: str) -> list[str]:
    """Some years have semicolons, and some have each whole line in quotes."""
    if ";" in line[:14]:
        return [field.strip('" ') for field in line.split(";")]
    row = fields(line, ",")
    return fields(row[0], ",") if len(row) == 1 else row


def _calendar_month(hydrological_month: int) -> int:
    return (hydrological_month + 9) % 12 + 1


def _rivers(source: Source, cells: pd.DataFrame) -> pd.DataFrame:
    year, month = numbers(source, cells["3"]), numbers(source, cells["9"])
    expected = numbers(source, cells["4"]).map(_calendar_month)
    refuse(source, cells["9"], month != expected, "is not the row's calendar month")
    # The hydrological year begins in the November before.
    year = (year - (month >= 11)).map("{:.0f}".format)
    where = {
        "station_id": cells.station,
        "time": calendar_dates(source, year, cells["9"], cells["5"]),
    }
    level, discharge = (
        numbers(source, column, [9999, 99999.999, "NULL"])
        for column in _level_and_flow(source, cells)
    )
    return joined(
        [
            series(source, level, variables.LEVEL, "cm", **where),
            series(source, discharge, variables.DISCHARGE, "m3/s", **where),
        ]
    )


def _level_and_flow(source: Source, cells: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Some years have the flow first. It has three decimals, and a level is in whole cm."""
    first, second = (cells[at].str.contains(r"\.(?:\d{3}|\d*[1-9])") for at in "67")
    if second.any():
        cause = "is no level in whole centimetres, so level and flow cannot be told apart"
        refuse(source, cells["6"], first, cause, "Keep each of IMGW's files apart, as it came.")
    return (cells["7"], cells["6"]) if first.any() else (cells["6"], cells["7"])


def _weather(
    source: Source, cells: pd.DataFrame, time: pd.Series, position: int, variable: str
) -> pd.DataFrame:
    status = cells[str(position + 1)]
    values = numbers(source, cells[str(position)], ["NULL"]).mask(status == _NOT_MEASURED)
    flag = pd.Series(index=cells.index, dtype="str")
    flag[~status.isin(["", _NONE_FELL])] = Flag.SUSPECT.value
    if variable == variables.RAIN:
        flag[(values == 0) & (status == "")] = Flag.TRACE.value
        values = values.mask(values.isna() & (status == _NONE_FELL), 0)
        # The status is often left out, so any rain after an unmeasured day may be theirs too.
        gaps = pd.MultiIndex.from_arrays([cells.station, time + DAY])[status == _NOT_MEASURED]
        follows_gap = pd.MultiIndex.from_arrays([cells.station, time]).isin(gaps)
        flag[(status == _SEVERAL_DAYS) | (follows_gap & (values > 0))] = Flag.ACCUMULATED.value
    unit = "mm" if variable == variables.RAIN else "°C"
    return series(
        source, values, variable, unit, codes=status, flag=flag, station_id=cells.station, time=time
    )


def _dry_days(measured: pd.DataFrame, stations: pd.Series, time: pd.Series) -> pd.DataFrame:
    months = measured[["station_id"]].assign(time=measured.time.dt.to_period("M").dt.start_time)
    months = months.drop_duplicates()
    days = months.loc[months.index.repeat(months.time.dt.days_in_month)]
    days["time"] += pd.to_timedelta(days.groupby(level=0).cumcount().to_numpy(), unit="D")
    dry = days[~pd.MultiIndex.from_frame(days).isin(pd.MultiIndex.from_arrays([stations, time]))]
    return readings(station_id=dry.station_id, variable=variables.RAIN, time=dry.time, value=0.0)
