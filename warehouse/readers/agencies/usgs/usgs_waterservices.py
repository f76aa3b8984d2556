"""The USGS's WaterServices, daily and instantaneous: WaterML 1 as JSON or as XML."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from warehouse.readers.agencies.common import documents
from warehouse.readers.agencies.common.channels import Channel, Format
from warehouse.readers.agencies.common.headers import described
from warehouse.readers.agencies.usgs import usgs_codes as usgs
from warehouse.readers.contents import Contents
from warehouse.readers.sheets.markup import parsed_xml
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
    return documents.mentions(source, '"queryInfo"', '"timeSeries"') or _is_xml(source)


def _is_xml(source: Source) -> bool:
    signs = ("timeSeriesResponse", "cuahsi.org/waterML/1", "waterservices.usgs.gov")
    return source.head.lstrip().startswith("<") and all(sign in source.head for sign in signs)


def _as_json(element: Element) -> Any:
    """The same tree as the service's JSON has. Every child becomes a list."""
    if not len(element) and not element.attrib:
        return element.text
    found: dict[str, Any] = (
        dict(element.attrib) if len(element) else {"value": element.text, **element.attrib}
    )
    for child in element:
        found.setdefault(child.tag.rpartition("}")[2], []).append(_as_json(child))
    return found


def read(source: Source) -> Contents:
    document = (
        _as_json(parsed_xml(source)) if _is_xml(source) else documents.parsed(source).get("value")
    )
    listed = documents.objects(source, documents.within(document, "timeSeries"))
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
        cells = documents.items(
            source, sensor.get("value", []), ["dateTime", "value", "qualifiers"]
        )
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
