"""USGS peaks from WATSTORE cards, saved tables and the OGC API, in the columns and codes of RDB."""

import re

import pandas as pd

from warehouse.readers.agencies.common.cells import numbered, refuse, table
from warehouse.readers.agencies.common.headers import Header, header, measure, place
from warehouse.readers.agencies.common.layouts import Layout
from warehouse.readers.agencies.common.stamps import written
from warehouse.readers.agencies.usgs import usgs_codes as usgs
from warehouse.readers.agencies.usgs import usgs_peaks, usgs_rdb
from warehouse.readers.contents import Contents
from warehouse.readers.notation.units import convert, unit_for
from warehouse.readers.sheets.source import Source

_SAVED = Layout(needs=["peak_va", "peak_dt|datetime"], delimiters=",;")
_PEAK_CARD = re.compile(r"^3[ \d]{15}\d{4}[ \d]{4}[ \d.]{6}[ \d.]", re.MULTILINE)
# Where each field of a peak's card stands, counting from 0.
_CARD = {
    **{"site_no": (1, 16), "year": (16, 20), "month": (20, 22), "day": (22, 24)},
    **{"peak_va": (24, 31), "peak_cd": (31, 43), "gage_ht": (43, 51), "gage_ht_cd": (51, 55)},
    "year_last_pk": (55, 59),
}
_CODE = r"B[dm]?|[1-9A-Z]"
# Those that hold for a flood of which only the stage is known, and those of a discharge.
_OF_A_FLOOD = {
    **{"DAMFAILURE": "3", "UNKNOWNREGULATION": "5", "REGULATED": "6", "HISTORIC": "7"},
    **{"EVENT": "9", "YEARUNKNOWN": "A", "DAYUNKNOWN": "Bd", "MONTHUNKNOWN": "Bm", "URBAN": "C"},
    **{"OTHERAGENCY": "F", "OPPORTUNISTIC": "O", "REVISED": "R"},
}
_OF_A_FLOW = {"MAXDAILYMEAN": "1", "ESTIMATED": "2", "LESSTHAN": "4", "GREATERTHAN": "8"}
# The stage of another moment is as little use for comparing floods as one under backwater.
_APART = "GHNOTASSCPKQ"
_OF_A_STAGE = {"BACKWATER": "1", _APART: "1", "DIFFDATUM": "3", "BLWMIN": "4", "DATUMCHANGE": "6"}


def recognises(source: Source) -> bool:
    return _SAVED.recognises(source) or _is_watstore(source)


def read(source: Source) -> Contents:
    return _from_cards(source) if _is_watstore(source) else _from_table(source)


def _is_watstore(source: Source) -> bool:
    head = source.head
    is_opened = re.search(r"^(Z[ \d]{31}\w|[HN] ?\d{8})", head, re.MULTILINE)
    return bool((is_opened or re.match(r"3 ?\d{8} {6}", head)) and _PEAK_CARD.search(head))


def _from_cards(source: Source) -> Contents:
    """Cards of type 3 are annual peaks; H and N describe the station."""
    rows, headers = [], dict[str, Header]()
    for number, line in numbered(source.text):
        kind, site = line[0], line[1:16].strip()
        if kind == "3":
            rows.append((number, [line[start:end].strip() for start, end in _CARD.values()]))
        elif kind in "HN":
            facts = _station(line) if kind == "H" else header(name=line[16:64].strip())
            headers[site] = headers.get(site, {}) | facts
        elif kind == "2" and "00060" in line[16:]:
            cause = "these are WATSTORE's cards of daily values, which are not read"
            raise source.fault(
                number, cause, "Fetch the daily values from the USGS as RDB or JSON."
            )
        elif kind not in "ZYI24*#":
            raise source.fault(number, "it is no WATSTORE card", "Correct or remove the line.")
    cells = table(source, rows, list(_CARD))
    is_coded = cells.peak_cd.str.fullmatch(rf"([ ,]*({_CODE}))*")
    refuse(source, cells.peak_cd, ~is_coded, "stands where a peak's codes belong")
    for name in ("peak_cd", "gage_ht_cd"):
        cells[name] = cells[name].str.findall(_CODE).str.join(",").astype("str")
    cells["peak_dt"] = _date(cells.year, cells.month, cells.day)
    return usgs_peaks.contents(source, f"{usgs_peaks.FORMAT} in WATSTORE", [cells], headers)


def _station(card: str) -> Header:
    """Angles have no sign. They are north and west, unless the state's code is the Pacific's."""
    square_miles = measure(card[48:55])
    facts = header(area_km2=float(convert(square_miles, "mi2", "km2")) if square_miles else None)
    angles = re.fullmatch(r"(\d\d)(\d\d)(\d\d)(\d{3})(\d\d)(\d\d)", card[16:29])
    if not angles or "60" <= card[31:33] <= "70":
        return facts
    north, west = (round(sum(int(angles[at + n]) / 60**n for n in range(3)), 6) for at in (1, 4))
    return facts | place(-west, north)


def _from_table(source: Source) -> Contents:
    saved = _SAVED.table(source)
    cells = saved.cells[~saved["peak_va"].str.fullmatch(r"\d+s")].replace("NA", "")
    saved = saved.holding(cells)
    days = saved["peak_dt|datetime"].str.replace(r"[ T]\d\d:.*", "", regex=True)
    remedy = "dataretrieval drops a date whose day or month is unknown. Fetch the peaks as RDB."
    refuse(source, saved["peak_va"], days == "", "has no date", remedy)
    if (respelt := ~days.str.fullmatch(r"\d{4}(-\d\d){0,2}")).any():
        days[respelt] = written(source, days[respelt]).local.dt.strftime("%Y-%m-%d")
    cells = cells.assign(
        site_no=usgs.site_numbers(saved["site_no"].replace("", source.stem)),
        peak_dt=days,
        **{name: saved[name].str.removesuffix(".0") for name in ("peak_cd", "gage_ht_cd")},
    )
    name = f"{usgs_peaks.FORMAT} in a table"
    return usgs_peaks.contents(source, name, [cells], usgs_rdb.site_names(source))


def from_ogc(source: Source, cells: pd.DataFrame, headers: dict[str, Header]) -> Contents:
    """The service gives a year's discharge and its stage as two rows, in any order."""
    flows, stages = (cells[cells.parameter_code == code] for code in ("00060", "00065"))
    if flows.empty:
        remedy = "Fetch parameter 00060, in the same file as any stages."
        raise source.fault(None, "it holds no peak discharges", remedy)
    for rows, unit, base in ((flows, "ft3/s", "m3s"), (stages, "ft", "m")):
        spellings = rows.unit_of_measure.replace("", unit)
        is_other = spellings.map({s: unit_for(s, base) != unit_for(unit, base) for s in spellings})
        refuse(source, spellings, is_other.astype(bool), f"stands where {unit} is expected")
    flows, stages = _as_rdb(flows, _OF_A_FLOOD | _OF_A_FLOW), _as_rdb(stages, _OF_A_FLOOD)
    stages = stages.assign(gage_ht=stages.value, gage_ht_cd=_codes(stages.qualifier, _OF_A_STAGE))
    is_apart = stages.qualifier.str.contains(_APART)
    of_year = stages.loc[is_apart.sort_values().index].drop_duplicates("key").set_index("key")
    paired = flows.assign(
        peak_va=flows.value,
        **{name: flows.key.map(of_year[name].to_dict()) for name in ("gage_ht", "gage_ht_cd")},
    )
    alone = stages[~stages.key.isin(flows.key) & ~is_apart]
    peaks = pd.concat([paired, alone]).astype("str").fillna("").sort_values("peak_dt")
    return usgs_peaks.contents(source, f"{usgs_peaks.FORMAT} from the OGC API", [peaks], headers)


def _as_rdb(rows: pd.DataFrame, codes: dict[str, str]) -> pd.DataFrame:
    """`time` holds a stand-in for an unknown day or month, and may be another day in UTC."""
    has_parts = rows.year != ""
    year, month, day = (
        rows[part].where(has_parts, rows.time.str[start:end])
        for part, start, end in (("year", 0, 4), ("month", 5, 7), ("day", 8, 10))
    )
    month = month.mask(rows.qualifier.str.contains("MONTHUNKNOWN"), "")
    day = day.mask(rows.qualifier.str.contains("DAYUNKNOWN") | (month == ""), "")
    return rows.assign(
        key=rows.site + " " + rows.water_year,
        site_no=rows.site,
        peak_dt=_date(year.mask(month == "", rows.water_year), month, day),
        peak_cd=_codes(rows.qualifier, codes),
        year_last_pk=rows.peak_since,
    )


def _codes(qualifiers: pd.Series, codes: dict[str, str]) -> pd.Series:
    found = (sorted({codes[q] for q in cell.split(",") if q in codes}) for cell in qualifiers)
    return pd.Series(list(map(",".join, found)), qualifiers.index, dtype="str")


def _date(year: pd.Series, month: pd.Series, day: pd.Series) -> pd.Series:
    return year + "-" + month.str.zfill(2) + "-" + day.str.zfill(2)
