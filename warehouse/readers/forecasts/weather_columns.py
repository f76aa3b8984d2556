"""Which columns of a table hold rain and temperature, and for which member."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from warehouse.errors import InputError
from warehouse.hydrology.base import Floats
from warehouse.readers import headings
from warehouse.readers.forecasts.feed import HIGHEST, LOWEST, MEAN
from warehouse.readers.headings import EVERY_OTHER, IGNORE, MEASURES, quantity_of
from warehouse.readers.notation import numbers
from warehouse.readers.series.measures import Measure, measure_of, named, stated_unit
from warehouse.readers.series.variable_columns import named_measure, shared_measure
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.sheets.source import toml_text
from warehouse.variables import RAIN, TEMPERATURE, TEMPERATURES

PRECIPITATION = quantity_of(RAIN)
_MEMBER = re.compile(r"(?i)[\s_.-]*[(\[]?(?<![^\W_])(?<!/)((?:member|mem|ens|m)[\s_-]*\d+)[)\]]?")
_ENDS_IN_NUMBER = re.compile(r"(\d+)$")
_NUMBER = re.compile(r"[\s_.-]+(\d+)(?=\s*[(\[]|$)")
# How weather models name the air's temperature, and how a record would.
_SYNONYMS = {
    r"^(t_?2_?m|2t|2_?m[\s_]temperature)(?![^\W_])": "temperature",
    r"[\s_]2\s?m(?![^\W_])": "",
    r"^(air_)?temp(erature)?[\s_](min|max)(imum)?(?![^\W_])": r"temperature_\3",
    r"^tas(min|max)": r"temperature_\1",
}
_MODEL_OUTPUT = ("t2m", "t_2m", "2t")
_LEAST_KELVIN = 150  # neither Celsius nor Fahrenheit gets so high

_OTHER_THINGS = re.compile(
    r"prob|chance|hours|duration|type|code|flag|dew|apparent|feels|soil|depth|evap|elev|height"
    r"|wind|water_temp|(^|_)(lead|step)"
)
_OF_MEMBERS = re.compile(r"member|(^|_)(mem|ens|m)_?\d|^\d+$|^(control|ctrl)")
_OF_RAIN = re.compile(r"prec|prcp|niederschl|^(tp|p|rr|qpf|apcp)(_|$)")
_OF_ITS_KINDS = re.compile(
    r"(?<!ter)(?<!d)rain|snow|shower|sleet|hail|regen|schnee|pluie|neige|^s(f|we)(_|$)"
)
_OF_WARMTH = re.compile(r"(?<!at)temp(?!la|o)|tmp|t_?2_?m|2t|^t[tnxg]*(_|$)|^(min|max|low|high)$")


class Column(NamedTuple):
    place: int
    member: str
    measure: Measure

    @property
    def quantity(self) -> str:
        return quantity_of(self.measure.variable)


def weather_columns(sheet: Sheet, keys: Collection[int]) -> list[Column]:
    """Those that are understood. `keys` are the places of the columns that say whose a row is."""
    found: dict[tuple[str, str], Column] = {}
    for place, heading in enumerate(sheet.header):
        if place in keys or not heading:
            continue
        member, measure = _understood(sheet, place)
        if measure is None or measure.variable not in (RAIN, *TEMPERATURES):
            continue
        if (measure.variable, member) in found:
            cause = f"two columns hold {measure.variable}"
            setting = f'columns = {{ {toml_text(heading)} = "{IGNORE}" }}'
            raise sheet.source.ambiguity(sheet.header_line, cause, setting)
        found[measure.variable, member] = Column(place, member, measure)
    return list(found.values())


def values_of(sheet: Sheet, column: Column) -> Floats:
    """NaN where a value is missing. An unreadable one is infinite, so as not to pass for that."""
    values, is_trace, is_unreadable = numbers.parse(sheet, column.place)
    values = np.where(np.isin(values, numbers.NEGATIVE_CODES), np.nan, values)
    values = np.where(is_unreadable, np.inf, column.measure.unit.convert(values))
    return np.where(is_trace, 0.0, values) if column.quantity == PRECIPITATION else values


def refuse_overlooked(sheet: Sheet, keys: Collection[int], columns: list[Column]) -> None:
    """Other columns are passed over, but not one that may hold rain or temperature."""
    for heading, variable in _overlooked(sheet, keys, columns):
        lines = [f'columns = {{ {toml_text(heading)} = "{variable}" }}  # or "{IGNORE}"']
        if variable == RAIN and _OF_ITS_KINDS.search(heading.lower()):
            lines.append("# rain, showers and snow count only if you add them up in one column")
        elif variable == RAIN:
            lines.append(f'# or, if each column is a member: columns = {{ "*" = "{RAIN}" }}')
        cause = f"'{heading}' may hold {variable}, and would not be used"
        raise sheet.source.ambiguity(sheet.header_line, cause, *lines)


def _overlooked(
    sheet: Sheet, keys: Collection[int], columns: list[Column]
) -> Iterator[tuple[str, str]]:
    """The heading of each unused column that may hold weather, and the variable it may be."""
    settings = sheet.source.settings
    kinds = {column.quantity for column in columns if not sheet.is_empty(column.place).all()}
    known = {column.place for column in columns}
    has_temperature = MEAN in kinds or {LOWEST, HIGHEST} <= kinds
    rain = [sheet.header[column.place] for column in columns if column.quantity == PRECIPITATION]
    # Rain, showers and snow are within a total, but snow is not within rain.
    has_total = bool(rain) and not any(_OF_ITS_KINDS.search(name.lower()) for name in rain)
    for column in columns:
        if column.quantity in kinds & {LOWEST, HIGHEST} and not has_temperature:
            yield sheet.header[column.place], TEMPERATURE
    for place, heading in enumerate(sheet.header):
        name = headings.snake(heading)
        is_settled = headings.meaning(settings.columns, heading) or (
            len(name) > 2 and named(heading)
        )
        if is_settled or place in keys or place in known or settings.columns.get(EVERY_OTHER):
            continue
        if _OTHER_THINGS.search(name) or "%" in heading or sheet.is_empty(place).all():
            continue
        is_member = bool(_OF_MEMBERS.search(name)) or _counts_up(sheet, _ENDS_IN_NUMBER, heading)
        if _OF_WARMTH.search(name) or _has_unit_of(heading, MEAN):
            if is_member or not has_temperature:
                yield heading, TEMPERATURE
        elif _OF_ITS_KINDS.search(name) and not is_member:
            if not has_total and (numbers.parse(sheet, place).values != 0).any():
                yield heading, RAIN
        elif is_member or _OF_RAIN.search(name) or stated_unit(heading, PRECIPITATION) == "mm":
            yield heading, RAIN


def _has_unit_of(heading: str, quantity: str) -> bool:
    return measure_of(quantity, stated_unit(heading, quantity) or "") is not None


def _understood(sheet: Sheet, place: int) -> tuple[str, Measure | None]:
    heading, line, settings = sheet.header[place], sheet.header_line, sheet.source.settings
    member, rest = _without_member(sheet, heading)
    if headings.meaning(settings.columns, heading):
        return member, named_measure(sheet, heading, line)
    unit = headings.chosen(settings.units, heading, headings.bare(heading))
    if not member and (measure := named_measure(sheet, heading, line)):
        return "", measure
    if not headings.meaning(settings.columns, rest):
        if headings.snake(rest) == "mm":
            rest = RAIN
        elif headings.snake(rest) in _MODEL_OUTPUT:
            is_kelvin = (numbers.parse(sheet, place).values > _LEAST_KELVIN).any()
            stated = headings.chosen(settings.units, TEMPERATURE, MEAN, EVERY_OTHER)
            unit = unit or stated or ("K" if is_kelvin else "degC")
        for spelling, usual in _SYNONYMS.items():
            rest = re.sub(spelling, usual, rest, flags=re.I)
    if rest and (measure := _measure(sheet, heading, rest, unit)):
        return member, measure
    if settings.columns.get(EVERY_OTHER) in MEASURES:
        return member or heading, shared_measure(sheet, heading, None)
    return "", None


def _measure(sheet: Sheet, heading: str, name: str, unit: str | None) -> Measure | None:
    """That of the plain name, with any fault under the heading as the file has it."""
    try:
        return named_measure(sheet, name, sheet.header_line, unit)
    except InputError as error:
        cause, remedy = (
            text.replace(f"{mark}{name}{mark}", f"{mark}{heading}{mark}")
            for text, mark in ((error.cause, "'"), (error.remedy, '"'))
        )
        raise sheet.header_fault(cause, remedy) from None


def _without_member(sheet: Sheet, heading: str) -> tuple[str, str]:
    """The member's name and the rest. A bare number is one only among others that count up."""
    if found := _MEMBER.search(heading):
        return headings.snake(found[1]), _MEMBER.sub("", heading, 1).lstrip(" _.-")
    if (found := _NUMBER.search(heading)) and _counts_up(sheet, _NUMBER, heading):
        return found[1], _NUMBER.sub("", heading)
    return "", heading


def _counts_up(sheet: Sheet, number: re.Pattern[str], heading: str) -> bool:
    """Whether it is one of several headings that differ only in a number, from 0 or 1 on."""
    rest = number.sub("", heading)
    alike = (number.search(other) for other in sheet.header if number.sub("", other) == rest)
    counted = {int(other[1]) for other in alike if other}
    return len(counted) > 1 and min(counted) <= 1 and max(counted) - min(counted) < len(counted)
