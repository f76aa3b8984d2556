"""Which variable a column holds, and in what unit. Neither is guessed from the values."""

import re
from difflib import get_close_matches

from warehouse import variables
from warehouse.errors import InputError
from warehouse.readers import headings, vocabulary
from warehouse.readers.headings import EVERY_OTHER, IGNORE, MEASURES, chosen, quantity_of
from warehouse.readers.notation.units import base_of, unit_for
from warehouse.readers.series import preamble
from warehouse.readers.series.measures import (
    Fit,
    Measure,
    Said,
    described,
    holds_something_else,
    is_unit,
    measure_of,
    named,
    stated_unit,
    variables_of,
)
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.sheets.source import toml_text
from warehouse.readers.vocabulary import words_of

_USUAL_UNITS = {
    "m3s": ("m3/s", "ft3/s", "l/s"),
    "mm": ("mm", "0.1 mm", "in"),
    "c": ("degC", "degF"),
    "m": ("m", "cm", "ft"),
}
_LEVEL_OR_DEPTH = (variables.LEVEL, variables.RUNOFF)
_NEVER_WANTED = re.compile(r"dew\w*|bulb|m?nq|q\d\d")
_USUAL_VARIABLES = (variables.RAIN, variables.DISCHARGE, variables.LEVEL, variables.TEMPERATURE)


def named_measure(sheet: Sheet, heading: str, line: int, unit: str | None = None) -> Measure | None:
    """What the settings or a usual name say of a heading; None if nothing known."""
    if given := headings.meaning(sheet.source.settings.columns, heading):
        return _mapped(sheet, heading, line, given, unit) if given in MEASURES else None
    if not (found := named(heading)):
        return None
    return said_measure(sheet, heading, line, Said(*found, Fit.NAME), unit)


def said_measure(
    sheet: Sheet, heading: str, line: int, said: Said, unit: str | None = None
) -> Measure | None:
    """None for a phrase or a letter without a unit: T or P may be anything, a station too."""
    stated = unit or said.unit
    is_sure = said.fit is Fit.NAME and len(headings.snake(heading)) > 2
    if not stated and said.fit is not Fit.LOOSE:
        stated = preamble.unit_above(sheet, heading, said.quantity)
    if not (is_sure or stated or _declared_unit(sheet, heading, said.quantity)):
        return None
    return _measure(sheet, heading, line, said.quantity, stated)


def shared_measure(
    sheet: Sheet, heading: str, unit: str | None, loosest: Fit = Fit.PHRASE
) -> Measure:
    """With a column a station, a setting, the tab's or file's name or a title says what it is."""
    line = sheet.header_line
    if (given := sheet.source.settings.columns.get(EVERY_OTHER)) in MEASURES:
        return _mapped(sheet, heading, line, given, unit)
    labels = preamble.labels(sheet, loosest)
    stated = [(s.quantity, unit or stated_unit(heading, s.quantity)) for s in labels]
    fitting = {kind for kind, own in stated if not own or measure_of(kind, own)}
    # The name of the tab or file outweighs titles, which may speak of several things.
    if not labels or (len(fitting) > 1 and not any(map(described, preamble.names_of(sheet)[:2]))):
        raise unnamed(sheet, [heading])
    quantity, own = next((pair for pair in stated if pair[0] in fitting), stated[0])
    return _measure(
        sheet, heading, line, quantity, own or preamble.unit_above(sheet, heading, quantity)
    )


def unnamed(sheet: Sheet, numeric: list[str]) -> InputError:
    """The refusal of a table whose columns of numbers say too little."""
    source, line = sheet.source, sheet.header_line
    for heading in numeric:
        if (said := described(heading)) and not said.unit:
            bracketed = next(headings.readings_of(heading)).unit or ""
            stated = bracketed if "/" in bracketed else ""
            return _without_unit(sheet, heading, line, said.quantity, stated)
    cause = f"no column among {sheet.listed} names a variable and its unit"
    if not (likely := [heading for heading in numeric if _may_be_wanted(sheet, heading)]):
        return sheet.header_fault(cause, f"Known: {', '.join(variables.POSSIBLE)}.")
    keys = [likely[0]] + [EVERY_OTHER] * (len(likely) > 1)
    options = [_mapping(key, variable) for key in keys for variable in _possible(sheet, likely[0])]
    if len(likely) > 1:
        cause += f' ("{EVERY_OTHER}" takes each column for a station)'
    return source.choice(line, cause, *options)


def usual_variables(sheet: Sheet) -> tuple[str, ...]:
    return (variables.PEAK,) if sheet.source.is_among_peaks else _USUAL_VARIABLES


def _possible(sheet: Sheet, heading: str) -> list[str]:
    """The variables that fit its unit, if it has one."""
    usual = usual_variables(sheet)
    units = ((quantity_of(name), stated_unit(heading, quantity_of(name))) for name in usual)
    fitting = [found.variable for kind, unit in units if (found := measure_of(kind, unit or ""))]
    has_unit = is_unit(next(headings.readings_of(heading)).unit or "")
    return fitting if fitting or has_unit else list(usual)


def _may_be_wanted(sheet: Sheet, heading: str) -> bool:
    """No hint may make a peak of a low flow, or the air's temperature of the water's."""
    words, possible = set(words_of(heading)), _possible(sheet, heading)
    others = vocabulary.LOWEST | (
        vocabulary.MEAN | {"mq"} if sheet.source.is_among_peaks else vocabulary.HIGHEST
    )
    if possible == [variables.TEMPERATURE]:
        others |= vocabulary.WATER
    is_other = words & others or any(map(_NEVER_WANTED.fullmatch, words))
    return bool(possible) and not (is_other or holds_something_else(heading))


def _mapping(heading: str, meaning: str) -> str:
    return f'columns = {{ {toml_text(heading)} = "{meaning}" }}'


def _mapped(sheet: Sheet, heading: str, line: int, variable: str, unit: str | None) -> Measure:
    """The unit in the variable's own name holds only if nothing states another."""
    quantity, said = quantity_of(variable), described(heading)
    stated = unit or stated_unit(heading, quantity) or (said.unit if said else None)
    stated = stated or preamble.unit_above(sheet, heading, quantity)
    if not (stated or _declared_unit(sheet, heading, quantity)):
        _refuse_stray_units(sheet, heading)
    found = _measure(sheet, heading, line, quantity, stated, base_of(variable))
    if found.variable != variable and said and said.quantity == "level":
        cause = f"'{heading}' is a level, but [[files]] says {variable}"
        raise sheet.source.fault(line, cause, "Correct the entry, or narrow its pattern.")
    return found


def _measure(
    sheet: Sheet, heading: str, line: int, quantity: str, stated: str | None, default: str = ""
) -> Measure:
    """Only a unit that the settings give to this very heading can overrule the file's own."""
    declared = _declared_unit(sheet, heading, quantity)
    spelling = declared or stated or default
    own, users = measure_of(quantity, stated or ""), measure_of(quantity, spelling)
    if own and users and not chosen(sheet.source.settings.units, heading):
        if own.unit != users.unit or (own.per and users.per and own.per != users.per):
            cause = f"'{heading}' is in {stated}, but [[files]] says {declared}"
            remedy = "Remove that unit, or narrow the entry's pattern."
            raise sheet.source.fault(line, cause, remedy)
        users = own if own.per else users
    if not users:
        raise _without_unit(sheet, heading, line, quantity, spelling)
    is_height = users.unit.factor >= 10 and users.unit != unit_for("in", "mm")
    is_height |= "depth" in heading.lower()
    is_height &= users.variable == variables.RUNOFF and not users.per
    is_height &= "runoff" not in heading.lower()
    if is_height and not declared and default != "mm":
        cause = f"'{heading}' is in {spelling}, which suits a level and not a flow"
        raise sheet.source.choice(line, cause, *(_mapping(heading, v) for v in _LEVEL_OR_DEPTH))
    return users


def _without_unit(sheet: Sheet, heading: str, line: int, quantity: str, stated: str) -> InputError:
    problem = f"the unit '{stated}', which is unknown for {quantity}" if stated else "no unit"
    usual = _USUAL_UNITS[base_of(variables_of(quantity)[0])]
    options = (f'units = {{ {toml_text(heading)} = "{unit}" }}' for unit in usual)
    cause = f"'{heading}' has {problem}"
    return sheet.source.choice(line, cause, *options, _mapping(heading, IGNORE))


def _declared_unit(sheet: Sheet, heading: str, quantity: str) -> str | None:
    """What [[files]] says, under the heading or the name of its variable or quantity."""
    units, bare = sheet.source.settings.units, headings.bare(heading)
    is_peak = quantity == "discharge" and sheet.source.is_among_peaks
    names = [*variables_of(quantity), quantity, *([variables.PEAK] if is_peak else [])]
    return chosen(units, heading, bare, *names) or units.get(EVERY_OTHER)


def _refuse_stray_units(sheet: Sheet, heading: str) -> None:
    """A unit under a name that nothing has was probably meant for this column."""
    names = {*MEASURES, *map(quantity_of, MEASURES), *map(headings.snake, sheet.header)}
    names |= {
        *map(headings.bare, sheet.header),
        *map(headings.snake, sheet.source.settings.columns),
    }
    for key, unit in sheet.source.settings.units.items():
        if headings.snake(key) not in names:
            cause = (
                f"'{heading}' has no unit, and [[files]] gives one to '{key}', which is no column"
            )
            setting = f"units = {{ {toml_text(heading)} = {toml_text(unit)} }}"
            raise sheet.source.ambiguity(sheet.header_line, cause, setting)


def refuse_overlooked(sheet: Sheet, unknown: list[str], found: set[str]) -> None:
    """Other columns are passed over, but an odd name or a slip must not lose a variable."""
    absent = set(variables.POSSIBLE) - found
    lacks_flow = found and not found & {variables.DISCHARGE, variables.RUNOFF, variables.PEAK}
    flow = variables.PEAK if sheet.source.is_among_peaks else variables.DISCHARGE
    for heading in unknown:
        near = get_close_matches(headings.snake(heading), absent, 1, 0.9)
        is_flow = heading == "Q" or unit_for(stated_unit(heading, "discharge") or "", "m3s")
        if near or (is_flow and lacks_flow and not holds_something_else(heading)):
            variable = near[0] if near else flow
            options = (_mapping(heading, meaning) for meaning in (variable, IGNORE))
            cause = f"'{heading}' may mean {variable}"
            raise sheet.source.choice(sheet.header_line, cause, *options)
