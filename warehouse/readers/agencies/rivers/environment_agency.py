"""Readings from the Hydrology API of England's Environment Agency, as JSON."""

import re
from typing import Any

from warehouse import variables
from warehouse.readers.agencies.common import documents
from warehouse.readers.agencies.common.cells import dates, numbers, refuse
from warehouse.readers.agencies.common.series import gathered, series
from warehouse.readers.contents import Contents, Flag, Resolution
from warehouse.readers.sheets.source import Source

# Station, parameter, statistic, seconds a step and unit are found only in the measure's address.
_MEASURE = re.compile(r"/measures/(.+)-([a-z]+)-([a-z]+)-(\w+)-(\w+)-qualified$")
_VARIABLES = {
    ("flow", "m"): variables.DISCHARGE,
    ("flow", "i"): variables.DISCHARGE,
    ("level", "m"): variables.LEVEL,
    ("level", "i"): variables.LEVEL,
    ("rainfall", "t"): variables.RAIN,
}
_FULL_PAGE = "It is as long as the service's limit, so there may be a further page of values."
_STEPS = {"86400": Resolution.DAY, "3600": Resolution.HOUR}
_MEANINGS = {
    "Estimated": Flag.ESTIMATED,
    "Unchecked": Flag.PROVISIONAL,
    "Suspect": Flag.SUSPECT,
    "Incomplete": Flag.SUSPECT,
    "Missing": Flag.REJECTED,
}


def recognises(source: Source) -> bool:
    return documents.mentions(source, "environment.data.gov.uk/hydrology/", '"items"')


def is_full(document: dict[str, Any]) -> bool:
    """Whether it holds as many readings as the service gives at once."""
    meta = document.get("meta")
    return isinstance(meta, dict) and 0 < len(document["items"]) == meta.get("limit")


def read(source: Source) -> Contents:
    names = ["measure.@id", "dateTime", "date", "value", "quality", "completeness"]
    document = documents.parsed(source)
    cells = documents.items(source, document.get("items"), names)
    refuse(source, cells.date, cells["measure.@id"] == "", "is no reading of a measure")
    parts = []
    notes = [_FULL_PAGE] if is_full(document) else []
    for address, rows in cells.groupby("measure.@id"):
        match = _MEASURE.search(address)
        if not match or match.group(2, 3) not in _VARIABLES or match[4] not in _STEPS:
            notes.append(f"{address.rpartition('/')[2]} is passed over.")
            continue
        station, parameter, statistic, seconds, unit = match.groups()
        stamps = rows.dateTime.mask(rows.dateTime == "", rows.date).str.removesuffix("Z")
        time = dates(source, stamps, "%Y-%m-%dT%H:%M:%S", "%Y-%m-%d")
        parts.append(
            series(
                source,
                numbers(source, rows.value, ["NaN", "nan"]),
                _VARIABLES[parameter, statistic],
                re.sub(r"^mA[OS]D$", "m", unit),
                codes=(rows.quality + "," + rows.completeness).str.strip(","),
                meanings=_MEANINGS,
                station_id=station,
                time=time.dt.normalize() if _STEPS[seconds] is Resolution.DAY else time,
                resolution=_STEPS[seconds].value,
            )
        )
    values = gathered(source, parts, "daily or hourly mean flow, mean level or rainfall")
    return Contents("Environment Agency Hydrology API", values, notes=notes)
