"""MeteoSwiss station files: the climate network's (NBCN) and those of the open-data service."""

from warehouse.readers.agencies.common.cells import dates
from warehouse.readers.agencies.common.layouts import Table
from warehouse.readers.agencies.common.stamps import Stamps, of_days, of_hours
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.variables import PET, RAIN, TEMPERATURE, TEMPERATURE_MAX, TEMPERATURE_MIN

_HOURLY = [
    Column("rre150h0", RAIN, "mm", stamped="end"),
    Column("tre200h0", TEMPERATURE, "°C", stamped="end"),
]
# Rain from 06 UTC comes before the calendar day's, and measured temperatures before homogenised.
_DAILY = [
    Column("rre150d0", RAIN, "mm"),
    Column("rka150d0", RAIN, "mm"),
    Column("tre200d0", TEMPERATURE, "°C"),
    Column("tre200dn", TEMPERATURE_MIN, "°C"),
    Column("tre200dx", TEMPERATURE_MAX, "°C"),
    Column("ths200d0", TEMPERATURE, "°C"),
    Column("ths200dn", TEMPERATURE_MIN, "°C"),
    Column("ths200dx", TEMPERATURE_MAX, "°C"),
    Column("erefaod0", PET, "mm"),
]


def _is_hourly(table: Table) -> bool:
    return any(table.heading(column.name) for column in _HOURLY)


def _times(table: Table) -> Stamps:
    times = dates(table.source, table["date|reference_timestamp"], "%d.%m.%Y %H:%M", "%Y%m%d")
    return of_hours(times) if _is_hourly(table) else of_days(times)


FORMATS = [
    TableFormat(
        name="MeteoSwiss",
        says=r"^(station/location;date|station_abbr;reference_timestamp);[a-z0-9]{8}\b",
        needs=["station/location|station_abbr"],
        delimiters=";",
        times=_times,
        columns=lambda table: _HOURLY if _is_hourly(table) else _DAILY,
        station="station/location|station_abbr",
        wanted="daily or hourly rain or air temperature",
        missing=["-"],
    )
]
