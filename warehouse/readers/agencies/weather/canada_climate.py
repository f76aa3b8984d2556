"""Environment and Climate Change Canada's daily and hourly files, from its website or GeoMet."""

from warehouse.readers.agencies.common.layouts import Table
from warehouse.readers.agencies.common.stamps import Stamps, of_hours, written
from warehouse.readers.agencies.common.steps import DAILY_OR_HOURLY
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.contents import Flag
from warehouse.variables import RAIN, TEMPERATURE, TEMPERATURE_MAX, TEMPERATURE_MIN

# Total Rain leaves the snow out, so it is read only if the settings ask for it.
_VARIABLES = {
    "Total Precip|TOTAL_PRECIPITATION|Precip. Amount|PRECIP_AMOUNT": RAIN,
    "Mean Temp|MEAN_TEMPERATURE|Temp": TEMPERATURE,
    "Min Temp|MIN_TEMPERATURE": TEMPERATURE_MIN,
    "Max Temp|MAX_TEMPERATURE": TEMPERATURE_MAX,
    "Total Rain|TOTAL_RAIN": None,
}
_MEANINGS = {
    **dict.fromkeys("AF", Flag.ACCUMULATED),
    # The day's amount is unknown, though it may be written as 0; or the value is missing.
    **dict.fromkeys("CLMNY", Flag.REJECTED),
    **dict.fromkeys("BE", Flag.ESTIMATED),
    "^": Flag.SUSPECT,
    "D": Flag.PROVISIONAL,
    "T": Flag.TRACE,
}


def _columns(table: Table) -> list[Column]:
    return [
        Column(
            name,
            variable,
            None if "(" in name else "°C" if "TEMP" in name.upper() else "mm",
            codes=f"{name.partition(' (')[0]} Flag|{name}_FLAG",
        )
        for wanted, variable in _VARIABLES.items()
        if (name := table.heading(wanted))
    ]


def _times(table: Table) -> Stamps:
    """The parts of the date outlast a spreadsheet. Hours are in local standard time."""
    if not table.heading("Day|LOCAL_DATE") or table.heading("Mean Max Temp|NORMAL_PRECIPITATION"):
        raise table.source.fault(None, "its values are monthly", DAILY_OR_HOURLY)
    if table.heading("LOCAL_DATE"):
        times = written(table.source, table["LOCAL_DATE"]).local
        return of_hours(times) if table.heading("TEMP|PRECIP_AMOUNT") else table.days("LOCAL_DATE")
    days = table.days("Year", "Month", "Day")
    if not table.heading("Time"):
        return days
    return of_hours(written(table.source, days.local.dt.strftime("%F ") + table["Time"]).local)


FORMATS = [
    TableFormat(
        name="ECCC climate",
        needs=needs,
        least=4,
        times=_times,
        columns=_columns,
        station="Climate ID|Climate Identifier|CLIMATE_IDENTIFIER",
        facts={
            "name": "Station Name|STATION_NAME",
            "longitude": "Longitude|x",
            "latitude": "Latitude|y",
            "elevation_m": "Elevation",
        },
        wanted="precipitation or air temperature",
        missing=["NA"],
        meanings=_MEANINGS,
    )
    for needs in (
        [r"(Total Precip|Mean Temp|Temp) Flag", "Date/Time.*", "Year", "Month"],
        ["CLIMATE_IDENTIFIER", "LOCAL_DATE"],
    )
]
