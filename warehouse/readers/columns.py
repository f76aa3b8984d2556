"""Deciding what each column of a record table holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from warehouse import variables
from warehouse.readers import headings
from warehouse.readers.headings import EVERY_OTHER, IGNORE, MEASURES, ROLES, chosen, readings_of
from warehouse.readers.sheet import Sheet
from warehouse.readers.source import toml_text
from warehouse.readers.units import Unit, base_of, unit_for
from warehouse.study.file_settings import FileSettings

_DATED = r"\d[-/.]\w+[-/.]\d"
_RATE = re.compile(r"(?:\s*/\s*|[\s_]+(?:per[\s_])?)(d|day|h|hr|hour)(?:-1)?$", re.I)


class Measure(NamedTuple):
    """`per` is "d" or "h" for a depth that is given as a rate."""

    variable: str
    unit: Unit
    spelling: str
    per: str | None = None


@dataclass(frozen=True)
class Layout:
    """Positions of the columns. With `by_station`, each measure's heading is a station's id."""

    roles: dict[str, int]
    measures: dict[int, Measure]
    by_station: bool


def measure_of(quantity: str, spelling: str) -> Measure | None:
    """Discharge may be a flow or a depth: the unit decides."""
    rate = _RATE.search(spelling)
    for variable in MEASURES:
        if variable.rpartition("_")[0] == quantity:
            if unit := unit_for(spelling, base_of(variable)):
                return Measure(variable, unit, spelling)
            if (
                rate
                and base_of(variable) == "mm"
                and (unit := unit_for(spelling[: rate.start()], "mm"))
            ):
                return Measure(variable, unit, spelling, rate[1][0].lower())
    return None


def role_of(heading: str, settings: FileSettings) -> str | None:
    given = chosen(settings.columns, heading)
    return (
        (given if given in ROLES else None) if given else ROLES.get(next(readings_of(heading)).name)
    )


def score(row: Sequence[str], settings: FileSettings) -> int:
    """A header has a date, so a title that names a variable is not taken for one."""
    named = [cell for cell in row[:50] if any(map(str.isalpha, cell))]
    roles = {role_of(cell, settings) for cell in named} - {None}
    if not roles & {"date", "time", "year", "day", "from_year"}:
        return 0
    return len(roles) + sum(_named(cell) is not None for cell in named)


def named_measure(sheet: Sheet, heading: str, line: int, unit: str | None = None) -> Measure | None:
    """What a heading, or a cell of a `variable` column, stands for; None if nothing known."""
    settings = sheet.source.settings
    given = chosen(settings.columns, heading)
    if given and given not in MEASURES:
        return None
    if given:
        stated = next(readings_of(heading)).unit or (_named(heading) or (None, None))[1]
        return _measure(
            sheet, heading, line, given.rpartition("_")[0], unit or stated, base_of(given)
        )
    if found := _named(heading):
        quantity, stated = found
        is_vague = len(headings.snake(heading)) < 3 and not (
            unit or chosen(settings.units, heading)
        )
        return None if is_vague else _measure(sheet, heading, line, quantity, unit or stated)
    return None


def roles_of(sheet: Sheet) -> dict[str, int]:
    settings = sheet.source.settings
    roles: dict[str, int] = {}
    for column, heading in enumerate(sheet.header):
        # "Station" often holds the name beside a "Station ID": the interface's own name wins.
        if (role := role_of(heading, settings)) and (
            role not in roles
            or headings.snake(heading) == role
            or chosen(settings.columns, heading)
        ):
            roles[role] = column
    if (
        "time" in roles
        and "date" not in roles
        and sheet.texts(roles["time"]).str.contains(_DATED).any()
    ):
        roles["date"] = roles.pop("time")
    return roles


def layout_of(sheet: Sheet, units: Sequence[str]) -> Layout:
    """`units` is the row of units under the header, or empty cells."""
    settings, roles = sheet.source.settings, roles_of(sheet)
    others = [
        column
        for column, heading in enumerate(sheet.header)
        if heading
        and not role_of(heading, settings)
        and chosen(settings.columns, heading) != IGNORE
    ]
    if {"variable", "value"} <= roles.keys():
        return Layout(roles, {}, False)
    if "value" in roles:
        others.append(roles.pop("value"))

    measures = {}
    if EVERY_OTHER not in settings.columns:
        found = {
            c: named_measure(sheet, sheet.header[c], sheet.header_line, units[c]) for c in others
        }
        measures = {column: measure for column, measure in found.items() if measure}
        _refuse_misspelt(sheet, [sheet.header[c] for c in others if c not in measures], measures)
    if not measures:
        measures = {column: _shared_measure(sheet, column, units[column]) for column in others}
        lone_value = [headings.snake(sheet.header[c]) for c in others] == ["value"]
        return Layout(roles, measures, "station_id" not in roles and not lone_value)
    mapped = all(chosen(settings.columns, sheet.header[column]) for column in measures)
    repeated = [v for v, n in Counter(m.variable for m in measures.values()).items() if n > 1]
    if repeated and (not mapped or "station_id" in roles or settings.station_id):
        first, second, *_ = (
            sheet.header[c] for c, m in measures.items() if m.variable == repeated[0]
        )
        cause = f"'{first}' and '{second}' both hold {repeated[0]}"
        setting = f'columns = {{ {toml_text(second)} = "{IGNORE}" }}'
        raise sheet.source.ambiguity(sheet.header_line, cause, setting)
    return Layout(roles, measures, bool(repeated))


@lru_cache(maxsize=1000)
def _named(heading: str) -> tuple[str, str | None] | None:
    """The quantity and the unit that a heading states. rain_flag or flow_code state none."""
    for position, (name, unit) in enumerate(readings_of(heading)):
        if name in MEASURES and unit is not None and position == 0:
            return name.rpartition("_")[0], unit
        quantity = headings.quantity(name)
        if quantity and (position == 0 or measure_of(quantity, unit or "")):
            return quantity, unit
    return None


def _measure(
    sheet: Sheet, heading: str, line: int, quantity: str, stated: str | None, default: str = ""
) -> Measure:
    names = [name for name in MEASURES if name.rpartition("_")[0] == quantity]
    bare = next(readings_of(heading)).name
    spelling = (
        chosen(sheet.source.settings.units, heading, bare, *names, EVERY_OTHER) or stated or default
    )
    if found := measure_of(quantity, spelling):
        return found
    problem = f"the unit '{spelling}', which is unknown for {quantity}" if spelling else "no unit"
    example = {"m3s": "m3/s", "c": "degC"}.get(base_of(names[0]), base_of(names[0]))
    setting = f'units = {{ {toml_text(heading)} = "{example}" }}'
    raise sheet.source.ambiguity(line, f"'{heading}' has {problem}", setting)


def _shared_measure(sheet: Sheet, column: int, unit: str) -> Measure:
    """With a column a station, a setting, the tab's or file's name or a title says what it is."""
    heading, line = sheet.header[column], sheet.header_line
    stated = unit or next(readings_of(heading)).unit
    if (given := sheet.source.settings.columns.get(EVERY_OTHER)) in MEASURES:
        return _measure(sheet, heading, line, given.rpartition("_")[0], stated, base_of(given))
    for label in (sheet.tab or "", sheet.source.stem, *sheet.titles[:10]):
        within = [
            name for name in variables.POSSIBLE if f"_{name}_" in f"_{headings.snake(label)}_"
        ]
        if len(label) > 2 and (found := _named(within[0] if len(within) == 1 else label)):
            return _measure(sheet, heading, line, found[0], stated or found[1])
    cause = f"no column among {sheet.listed} names a variable and its unit"
    raise sheet.source.ambiguity(
        line,
        cause,
        f'columns = {{ {toml_text(heading)} = "{variables.RAIN}" }}',
        f'# or, if each column is a station: columns = {{ "*" = "{variables.RAIN}" }}',
    )


def _refuse_misspelt(sheet: Sheet, unknown: list[str], measures: dict[int, Measure]) -> None:
    """Other columns are passed over, but a slip of the pen must not lose a variable."""
    absent = set(variables.POSSIBLE) - {measure.variable for measure in measures.values()}
    for heading in unknown:
        if near := get_close_matches(headings.snake(heading), absent, 1, 0.9):
            setting = f'columns = {{ {toml_text(heading)} = "{near[0]}" }}  # or "{IGNORE}"'
            raise sheet.source.ambiguity(
                sheet.header_line, f"'{heading}' may mean {near[0]}", setting
            )
