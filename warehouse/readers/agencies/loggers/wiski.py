"""Exports from KISTERS' WISKI: ZRXP, and the CSV of its client and of its web service KiWIS.

Each is a run of blocks: lines that describe a series, then its values.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from warehouse.readers.agencies.common.cells import (
    FETCH_AGAIN,
    Line,
    ended_early,
    fields,
    grid,
    numbered,
    refuse,
)
from warehouse.readers.agencies.common.channels import Channel, Format
from warehouse.readers.agencies.common.headers import described, measure
from warehouse.readers.agencies.common.layouts import Table, bracketed, find
from warehouse.readers.agencies.common.stamps import Stamped, Stamps, utc_offset, written
from warehouse.readers.agencies.common.steps import HOUR
from warehouse.readers.agencies.loggers.own_names import GRADES, variable_named
from warehouse.readers.contents import Contents, Flag
from warehouse.readers.sheets.source import Source

About = dict[str, str]

# Each fact under the keys of ZRXP, of KiWIS and of the client, without spaces or case.
_KEYS = {
    "station": "sanr|stationno|stationnumber",
    "name": "sname|stationname|stationlongname",
    "longitude": "stationlongitude|longitude",
    "latitude": "stationlatitude|latitude",
    "parameter": "cname|parametertypename|stationparametername|parametername|parametertype",
    "series": "tsname|tsshortname|timeseriesname|tspath|rexchange|tsid",
    "unit": "cunit|tsunitsymbol|unitsymbol|timeseriesunit|tsunitname|unitname",
}
_ZRXP = re.compile(
    r"^#.*\b(SANR|REXCHANGE|ZRXPVERSION|TSPATH|CUNIT|RINVAL).*[|;]\*[|;]", re.MULTILINE
)
_CSV = re.compile(r'^"?#Timestamp"?[;,\t]"?Value|^"?Time series Unit:', re.MULTILINE)
_ZRXP_ENTRY = re.compile(
    r"(SANR|SNAME|CNAME|CUNIT|RINVAL|RTYPE|REXCHANGE|TSPATH|TSNAME|TZ|LAYOUT)(.*)"
)
_INVALID = -777
_REMARKS = re.compile(r"(?i)remark|comment|tags")
_ZONES = {"MEZ": HOUR, "MESZ": 2 * HOUR}
# An interpolation type's first digit may make it an extreme, and its last says whether a value
# holds until the next stamp or since the one before.
_EXTREMES = {"4": "min", "5": "max"}
_STAMPED: dict[str, Stamped] = {"3": "start", "5": "start", "4": "end", "6": "end"}
# Each operator numbers its qualities in its own way. These are the Australian Bureau's.
_BUREAU = {"90": Flag.SUSPECT, "110": Flag.ESTIMATED, "140": Flag.PROVISIONAL, "210": Flag.REJECTED}
_FORMAT = Format(
    name="WISKI CSV", missing=["---"], meanings=GRADES, rivals="ask", decimal_comma=True
)


def recognises(source: Source) -> bool:
    return bool(_ZRXP.search(source.head) or _CSV.search(source.head))


def read(source: Source) -> Contents:
    is_zrxp = bool(_ZRXP.search(source.head))
    blocks = list(_zrxp_blocks(source) if is_zrxp else _csv_blocks(source))
    form = replace(_FORMAT, name="WISKI ZRXP") if is_zrxp else _FORMAT
    if "DMQaQc" in source.head:
        form = replace(form, meanings=_BUREAU)
    channels, headers, notes = [], {}, []
    for about, table, stamps in blocks:
        channels.append(channel := _channel(about, table, stamps))
        headers[str(channel.station)] = described({fact: _fact(about, fact) for fact in _KEYS})
        if len(table.cells) < (rows := measure(about.get("rows")) or 0):
            notes.append(ended_early(source, f"its {rows:.0f} rows"))
    return form.contents(source, channels, headers, notes)


def _fact(about: About, fact: str) -> str:
    said = (about.get(key, "") for key in _KEYS[fact].split("|"))
    return next((text for text in said if text.strip("-")), "")


def _channel(about: About, table: Table, stamps: Stamps) -> Channel:
    series, heading = _fact(about, "series"), table.heading("value")
    kinds = table["Interpolation Type|interpolation_type"]
    kind = "".join(kinds[kinds.str.fullmatch(r"\d{3}")].mode()[:1])
    statistic = ", ".join(
        [series.rpartition("/")[2], about.get("rtype", ""), _EXTREMES.get(kind[:1], "")]
    )
    # A path reads site/station/parameter/series.
    names = [
        *(about.get(key, "") for key in _KEYS["parameter"].split("|")),
        *series.split("/")[-2:-1],
    ]
    parameter = _fact(about, "parameter") or names[-1] or series or heading
    codes = table["Quality Code Name|State of value|Quality Code|status|primary_status"]
    invalid = measure(about.get("rinval", _INVALID))
    cells = table[heading]
    return Channel(
        name=f"{parameter} ({series})" if series not in ("", parameter) else parameter,
        alias=parameter,
        variable=next(filter(None, (variable_named(name, statistic) for name in names)), None),
        unit=_fact(about, "unit") or bracketed(heading),
        cells=cells.mask(cells.isin([t for t in cells.unique() if measure(t) == invalid]), "---"),
        station=_fact(about, "station") or table.source.stem,
        stamps=stamps,
        codes=codes,
        stamped=_STAMPED.get(kind[2:], ""),
    )


def _runs(source: Source) -> Iterator[tuple[list[Line], list[Line]]]:
    """The lines that describe a series, and those of its values."""
    lines = numbered(source.text)
    has_values = pd.Series([text for _, text in lines], dtype="str").str.match(r'[" ]*\d')
    edges = np.flatnonzero(np.diff(has_values, prepend=False, append=False))
    tops = [0, *edges[1::2]]
    for top, start, end in zip(tops, edges[::2], edges[1::2], strict=False):
        yield lines[top:start], lines[start:end]


def _zrxp_blocks(source: Source) -> Iterator[tuple[About, Table, Stamps]]:
    zone = ""
    for above, lines in _runs(source):
        for number, line in above:
            if not line.lstrip().startswith("#"):
                raise source.fault(number, "it is neither a value nor a line of keys", FETCH_AGAIN)
        if not any("*" in line for _, line in above):
            raise source.fault(lines[0][0], "no keys describe the values from here on", FETCH_AGAIN)
        texts = (part for _, line in above for part in re.split(r"[|;]\*[|;]?", line))
        entries = (_ZRXP_ENTRY.fullmatch(text.strip("# \t")) for text in texts)
        about = {entry[1].lower(): entry[2].strip() for entry in entries if entry}
        names = re.findall(r"\w+", about.get("layout", "timestamp value").lower())
        if not {"timestamp", "value"} <= {*names} or {"forecast", "member"} & {*names}:
            cause = f"its layout {about['layout']} is not that of a measured series"
            raise source.fault(above[-1][0], cause, "Export a timestamp and a value in each line.")
        cells = grid(source, lines, None, names, names.index("value") + 1, has_remarks=True)
        stamps = cells.timestamp
        refuse(source, stamps, ~stamps.str.fullmatch(r"\d{8}(\d{4}(\d\d)?)?"), "is not a date")
        iso = stamps.str.ljust(14, "0").str.replace(
            "(....)(..)(..)(..)(..)", r"\1-\2-\3 \4:\5:", regex=True
        )
        zone = about.get("tz", zone)
        offset = None if "/" in zone else _ZONES.get(zone, utc_offset(zone))
        yield about, Table(source, [], cells), replace(written(source, iso, offset), texts=stamps)


def _csv_blocks(source: Source) -> Iterator[tuple[About, Table, Stamps]]:
    for above, lines in _runs(source):
        delimiter = next((mark for mark in ";\t," if mark in lines[0][1]), ",")
        pairs = (
            re.split(r":?[;,\t]|: ", line.replace('"', "").lstrip("#"), maxsplit=1)
            for _, line in above
        )
        about = {re.sub(r"[\W_]", "", p[0].lower()): p[1].strip(" \t;,") for p in pairs if p[1:]}
        names = fields(above[-1][1].replace("#", "", 1), delimiter) if above else []
        if not find(names, "value"):
            if "timeseriesunit" not in about:
                raise source.fault(
                    lines[0][0], "no heading describes the values from here on", FETCH_AGAIN
                )
            # The client can leave the headings out.
            names = (
                ["date", "time", "value"]
                if ":" not in lines[0][1].partition(delimiter)[0]
                else ["date", "value"]
            )
        cells = grid(
            source, lines, delimiter, names, 2, has_remarks=bool(_REMARKS.match(names[-1]))
        )
        table = Table(source, [], cells.loc[:, ~cells.columns.duplicated()])
        texts = (table["Timestamp|Time stamp|Date"] + " " + table["Time"]).str.strip()
        yield about, table, written(source, texts)
