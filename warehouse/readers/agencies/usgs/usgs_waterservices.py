"""JSON from the USGS's WaterServices, daily and instantaneous."""

from collections.abc import Iterator
from typing import Any

from warehouse.readers.agencies.common import documents
from warehouse.readers.agencies.common.channels import Channel, Format
from warehouse.readers.agencies.common.headers import described
from warehouse.readers.agencies.usgs import usgs_codes as usgs
from warehouse.readers.contents import Contents
from warehouse.readers.sheets.source import Source

_FORMAT = Format(
    name="USGS WaterServices",
    wanted=usgs.WANTED,
    missing=usgs.MISSING,
    meanings=usgs.MEANINGS,
    rivals="all",
)
_SITE = "sourceInfo.siteCode.value"
_FACTS = {
    "name": "sourceInfo.siteName",
    "longitude": "sourceInfo.geoLocation.geogLocation.longitude",
    "latitude": "sourceInfo.geoLocation.geogLocation.latitude",
}


def recognises(source: Source) -> bool:
    return documents.mentions(source, '"queryInfo"', '"timeSeries"')


def read(source: Source) -> Contents:
    listed = documents.objects(
        source, documents.within(documents.parsed(source), "value.timeSeries")
    )
    headers = {
        documents.text(series, _SITE): described(
            {fact: documents.text(series, path) for fact, path in _FACTS.items()}
        )
        for series in listed
    }
    channels = [channel for series in listed for channel in _channels(source, series)]
    return _FORMAT.contents(source, channels, headers)


def _channels(source: Source, series: dict[str, Any]) -> Iterator[Channel]:
    """One for each sensor, named as RDB names its column."""
    parameter = documents.text(series, "variable.variableCode.value")
    statistic = documents.text(series, "variable.options.option.optionCode")
    if (quantity := usgs.quantity(parameter, statistic)) is None:
        return
    is_daily = statistic not in usgs.INSTANT
    for sensor in documents.objects(source, series.get("values")):
        cells = documents.items(source, sensor.get("value"), ["dateTime", "value", "qualifiers"])
        method = documents.text(sensor, "method.methodID")
        yield Channel(
            name=f"{method}_{parameter}" + f"_{statistic}" * is_daily,
            variable=quantity[0],
            unit=quantity[1],
            cells=usgs.with_dry_river(quantity[0], cells.value, cells.qualifiers),
            station=documents.text(series, _SITE) or source.stem,
            stamps=usgs.stamps(source, cells.dateTime, is_daily),
            codes=cells.qualifiers,
            closes_totals=True,
        )
