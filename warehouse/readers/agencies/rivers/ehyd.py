"""Exports from eHYD, the portal of Austria's hydrographic service."""

import re

import pandas as pd
from pyproj import Transformer

from warehouse import variables
from warehouse.readers.agencies.common.cells import (
    dates,
    ended_early,
    numbered,
    numbers,
    refuse,
    table,
)
from warehouse.readers.agencies.common.headers import Header, degrees, header, measure, place
from warehouse.readers.agencies.common.series import series
from warehouse.readers.agencies.common.steps import DAILY_OR_HOURLY, DAY, HOUR, resolution_of
from warehouse.readers.contents import Contents, Flag, Resolution
from warehouse.readers.sheets.source import Source

_VARIABLES = {
    "Abfluss": variables.DISCHARGE,
    "Durchfluss": variables.DISCHARGE,
    "Wasserstand": variables.LEVEL,
    "Niederschlag": variables.RAIN,
    "Lufttemperatur": variables.TEMPERATURE,
}
# Older exports have spaces in place of the semicolon.
_AFTER_STAMP = re.compile(r" *; *|(?<=:\d\d) +(?=[^ ;])")
# Umlauts are matched by wildcards throughout, because copies come in every encoding.
_GAP = r"L.{1,3}cke"
_AUSTRIAN_DATUM = "EPSG:4312"


def recognises(source: Source) -> bool:
    head = source.head
    return "\nHZB-Nummer:" in head and ("\nExportzeitreihe:" in head or "\nWerte:" in head)


def read(source: Source) -> Contents:
    lines = numbered(source.text)
    top = next((at for at, (_, line) in enumerate(lines) if line.startswith("Werte:")), None)
    if top is None:
        raise source.fault(lines[-1][0], "it ends before 'Werte:'", "Fetch the file again.")
    head = "\n".join(line for _, line in lines[:top])
    variable, station = _variable(source, head), _entry(head, "HZB-Nummer") or source.stem
    rows = [(number, _AFTER_STAMP.split(line.strip())) for number, line in lines[top + 1 :]]
    cells = table(source, rows, ["stamp", "Werte"])
    gap = cells.Werte.str.fullmatch(_GAP)
    notes = [] if gap.tail(1).any() else [ended_early(source, "the 'Lücke' that closes a series")]
    values = numbers(source, cells.Werte.mask(gap, "").str.replace(",", "."))
    steps = _steps(source, cells.stamp, values, is_total=variable == variables.RAIN)
    unit = re.sub(r"^m[^/]{1,3}/s$", "m3/s", _entry(head, "Einheit").strip("[]"))
    found = series(source, steps.pop("Werte"), variable, unit, station_id=station, **steps)
    return Contents("eHYD", found, {station: _header(head)}, notes=notes)


def _entry(head: str, key: str) -> str:
    match = re.search(rf"^{key}[^:\n]*:[ ;]*([^;\n]*)", head, re.MULTILINE)
    return match[1].strip() if match else ""


def _variable(source: Source, head: str) -> str:
    """From a code such as 'Abfluss,I,Mit,T,1', which may stand on a line of its own."""
    entry = re.search(r"^Exportzeitreihe:.*(\n .*)*", head, re.MULTILINE)
    words = re.findall(r"\w+", entry[0].title()) if entry else []
    variable = next((_VARIABLES[word] for word in words if word in _VARIABLES), None)
    if variable is None or {"Max", "Min"} & set(words):
        cause = "its series is not mean discharge, level or air temperature, nor total rain"
        raise source.fault(None, cause, DAILY_OR_HOURLY)
    return variable


def _steps(source: Source, stamps: pd.Series, values: pd.Series, is_total: bool) -> pd.DataFrame:
    """One row a step: a value holds until the next stamp, so equal ones may share a line."""
    time = dates(source, stamps, "%d.%m.%Y %H:%M:%S", "%d.%m.%Y %H:%M")
    refuse(source, stamps, time.diff() <= 0 * DAY, "is not later than the line before")
    resolution = resolution_of(source, stamps, time)
    step = DAY if resolution is Resolution.DAY else min(HOUR, time.diff().mode().min())
    time = time.dt.normalize() if resolution is Resolution.DAY else time
    lasts = (time.shift(-1) - time).where(values.notna()).fillna(step)
    refuse(source, stamps, lasts > 366 * DAY, "begins a value that lasts over a year")
    # Rain over several steps cannot be shared out.
    lumped = (lasts > step) & (values > 0) & is_total
    flag = lumped.map({True: Flag.ACCUMULATED.value, False: None})
    rows = pd.DataFrame(
        {"Werte": values, "time": time, "flag": flag, "resolution": resolution.value}
    )
    rows = rows.loc[rows.index.repeat((lasts // step).mask(lumped, 1).clip(lower=1))]
    rows["time"] += rows.groupby(level=0).cumcount() * step
    return rows.reset_index(drop=True)


def _header(head: str) -> Header:
    heights = _latest(head, r"(?:Pegelnullpunkt|H.{1,3}he):")
    facts = header(
        name=_entry(head, "Messstelle"),
        area_km2=measure(_entry(head, r"orogr\. ?Einzugsgebiet")),
        elevation_m=measure(heights[0]) if heights else None,
    )
    angles = [degrees(angle) for angle in _latest(head, "Geographische Koordinaten")[:2]]
    if len(angles) < 2 or None in angles:
        return facts
    datum = _AUSTRIAN_DATUM if "Bessel" in head else "EPSG:4326"
    to_wgs84 = Transformer.from_crs(datum, "EPSG:4326", always_xy=True)
    longitude, latitude = to_wgs84.transform(angles[0], angles[1])
    return facts | place(measure(f"{longitude:.5f}"), measure(f"{latitude:.5f}"))


def _latest(head: str, title: str) -> list[str]:
    """The last line of a title's indented history, without its date."""
    history = re.search(rf"^{title}.*((?:\n .*)+)", head, re.MULTILINE)
    last = history[1].rpartition("\n")[2].strip() if history else ""
    return re.split(r" *; *| {2,}", last)[1:]
