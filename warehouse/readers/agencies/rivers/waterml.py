"""WaterML 2 time series, from the USGS or any other service."""

import re
from xml.etree.ElementTree import Element

import pandas as pd

from warehouse import variables
from warehouse.readers.agencies.common.cells import numbers
from warehouse.readers.agencies.common.headers import Header, header, measure, place
from warehouse.readers.agencies.common.series import gathered, series
from warehouse.readers.agencies.common.stamps import Stamped, placed, written
from warehouse.readers.agencies.usgs import usgs_codes as usgs
from warehouse.readers.contents import Contents, Flag
from warehouse.readers.sheets.markup import parsed_xml
from warehouse.readers.sheets.source import Source

_LINK = "{http://www.w3.org/1999/xlink}"
_PROPERTIES = {
    r"discharge|streamflow|(^|river |stream )flow$|^q$": variables.DISCHARGE,
    r"precipitation|rain": variables.RAIN,
    r"(?<!ground)(water|course|storage) ?level|stage|gau?ge height": variables.LEVEL,
    r"air ?temperature": variables.TEMPERATURE,
}
_EXTREMES = {"min": variables.TEMPERATURE_MIN, "max": variables.TEMPERATURE_MAX}
_STAMPED: dict[str, Stamped] = {"prec": "end", "succ": "start"}
_ZONE_OF_A_DATE = r"^(\d{4}-\d\d-\d\d)(?:Z|[+-]\d\d:?\d\d)$"
_MEANINGS = usgs.MEANINGS | {
    "estimate": Flag.ESTIMATED,
    "suspect": Flag.SUSPECT,
    "poor": Flag.SUSPECT,
    "unchecked": Flag.PROVISIONAL,
    "missing": Flag.REJECTED,
}


def recognises(source: Source) -> bool:
    return source.head.lstrip().startswith("<") and "opengis.net/waterml/2" in source.head


def read(source: Source) -> Contents:
    root = parsed_xml(source)
    observations = root.findall(".//{*}OM_Observation") or [root]
    sites = root.findall(".//{*}MonitoringPoint")
    parts, headers, notes = [], {}, []
    for observation in observations:
        if (variable := _variable(observation)) is None:
            notes.append(f"'{_label(observation.find('{*}observedProperty'))}' is passed over.")
            continue
        station, facts = _station(observation, sites)
        station = station or source.stem
        headers[station] = facts
        for timeseries in observation.findall(".//{*}MeasurementTimeseries"):
            parts.append(_series(source, timeseries, station, variable))
    return Contents("WaterML 2", gathered(source, parts, usgs.WANTED), headers, notes=notes)


def _text(element: Element, child: str) -> str:
    return element.findtext(f"{{*}}{child}", "").strip()


def _link(element: Element | None, part: str) -> str:
    return "" if element is None else element.get(_LINK + part, "")


def _term(element: Element | None) -> str:
    """What ends the address that an element refers to."""
    return re.split(r"[/#=]", _link(element, "href"))[-1]


def _label(element: Element | None) -> str:
    return _link(element, "title") or _term(element)


def _interpolation(element: Element) -> str:
    """Such as 'averageprec' or 'maxsucc': a statistic of the preceding or succeeding interval."""
    return _term(element.find(".//{*}interpolationType")).lower()


def _variable(observation: Element) -> str | None:
    observed = observation.find("{*}observedProperty")
    if "parmCd=" in _link(observed, "href"):
        statistic = observation.find(f".//{{*}}parameter[@{_LINK}title='Statistic']")
        quantity = usgs.quantity(_term(observed), _term(statistic))
        return quantity[0] if quantity else None
    name = _label(observed).lower().replace("_", " ")
    variable = next((held for words, held in _PROPERTIES.items() if re.search(words, name)), None)
    interpolation = _interpolation(observation)
    if interpolation.startswith(("min", "max", "cumulative")):
        return _EXTREMES.get(interpolation[:3]) if variable == variables.TEMPERATURE else None
    return variable


def _station(observation: Element, sites: list[Element]) -> tuple[str, Header]:
    """The monitoring point stands within the observation, or elsewhere and is referred to."""
    feature = observation.find("{*}featureOfInterest")
    site = observation.find(".//{*}MonitoringPoint")
    if site is None:
        site = next((site for site in sites if _id(site) == _term(feature)), Element("unknown"))
    usgs_site = re.search(r"USGS\.(\d{8,15})", _id(site))
    identifier = _text(site, "identifier").rpartition("/")[2]
    station = usgs_site[1] if usgs_site else identifier or _term(feature) or _id(site)
    name = _text(site, "name") or _link(feature, "title")
    return station, header(name=name) | _place(site)


def _id(element: Element) -> str:
    return next((value for name, value in element.items() if name.endswith("}id")), "")


def _place(site: Element) -> Header:
    """Only in WGS 84 or NAD 83, which put the latitude first."""
    position = site.findtext(".//{*}pos", "").split()
    known = any(part.get("srsName", "").endswith(("4326", "4269")) for part in site.iter())
    return place(measure(position[1]), measure(position[0])) if known and position[1:] else {}


def _series(source: Source, timeseries: Element, station: str, variable: str) -> pd.DataFrame:
    default = timeseries.find("{*}defaultPointMetadata")
    default = Element("none") if default is None else default
    units = {
        uom.get("code") or uom.get("uom") or _label(uom) for uom in timeseries.iterfind(".//{*}uom")
    }
    if len(units) > 1:
        raise source.fault(None, "the unit changes within a series", "Fetch it in one unit.")
    points = {
        f"point {number}": [_text(point, "time"), _text(point, "value"), _codes(point, default)]
        for number, point in enumerate(timeseries.iterfind(".//{*}MeasurementTVP"), start=1)
        if _text(point, "time") or _text(point, "value")
    }
    columns = ["time", "value", "codes"]
    cells = pd.DataFrame(list(points.values()), index=list(points), columns=columns, dtype="str")
    stamps = written(source, cells.time.str.replace(_ZONE_OF_A_DATE, r"\1", regex=True))
    return series(
        source,
        numbers(source, cells.value, [usgs.NO_VALUE, "NaN"]),
        variable,
        next(iter(units), ""),
        codes=cells.codes,
        meanings=_MEANINGS,
        station_id=station,
        **placed(source, stamps, _STAMPED.get(_interpolation(default)[-4:], "")),
    )


def _codes(point: Element, default: Element) -> str:
    """A point's own quality and qualifiers, each in place of the series' default."""
    found = [
        element
        for path in (".//{*}quality", ".//{*}qualifier")
        for element in point.findall(path) or default.findall(path)
    ]
    codes = (code.findtext(".//{*}value") or _term(code) or _label(code) for code in found)
    return ",".join(code.strip() for code in codes if code)
