"""The quantity and the unit that a heading or a title states."""

import re
from collections.abc import Iterator
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from warehouse.readers import headings, vocabulary
from warehouse.readers.headings import MEASURES, quantity_of
from warehouse.readers.notation.units import Unit, base_of, unit_for
from warehouse.readers.vocabulary import words_of

_PERIODS = {
    "d": "d|day|24 ?h|d[ií]a|j|jour|tag|giorno|dygn|døgn|den|doba",
    "h": "h|hr|hour|hora|heure|std|ora",
    "s": "s|sec",
    "min": r"(?P<minutes>\d\d?)? ?min",
}
_RATE = re.compile(
    r"(?:\s*/\s*|[\s_.·]+(?:per[\s_])?|(?<=mm))(?:"
    + "|".join(f"(?P<{period}>{spellings})" for period, spellings in _PERIODS.items())
    + r")(?:\^?-1|⁻¹)?$",
    re.I,
)
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_BETWEEN_TOKENS = re.compile(
    r"[\s_;:=()\[\]{}]+|(?<!\d)[.,]|[.,](?!\d)|(?<!acre)(?<!ac)-(?!\d)|"
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=\w)(?=°)"
    r"|(?<=\b[QqP])(?=mm\b|ls\b)|(?i:(?<=[qwe])(?=m3s|cfs|cumecs))"
)
# These are also ordinary words or letters, so their place has to show that they are units.
_WEAK_UNIT = re.compile(r"[a-z]|in|of|oc|ls|mi|km|foot|miles", re.I)
_BEFORE_UNIT = re.compile(r"in|en|em|units?|einheit|enhet|unit[eéà]|unidade?|jedno\w+", re.I)
_SCALE = re.compile(r"[x×*/]?(10+|0[.,]0*1|10\^?-?\d|1e-?\d)x?|x|(tenth|hundred|thousand)\w*", re.I)
_NUMBER = re.compile(r"-?\d+([.,]\d+)?")
# The USGS's parameter codes outlive its formats in the headings of people's own tables.
_CODED_UNITS = {"00060": "ft3/s", "00065": "ft", "00045": "in"}
# These are volumes, or differ between countries. They must not give way to a default.
_UNCONVERTED = re.compile(r"ac(re)?ft|t?af|mgd|gp[md]|ml|mcm|hm3|mm3|tmc")
_MINUTES = re.compile(r"(\d\d?)min")
_STATISTICS = frozenset({"total", "sum", "summe"}).union(
    vocabulary.HIGHEST, vocabulary.LOWEST, vocabulary.MEAN, vocabulary.VALUE, vocabulary.DAILY
)
_PLAIN_WORDS = frozenset().union(
    _STATISTICS, vocabulary.FILLERS, vocabulary.HEIGHT, vocabulary.GAUGE, vocabulary.HOURLY
)


class Measure(NamedTuple):
    """`per` is "d" or "h" for a depth that is given as a rate."""

    variable: str
    unit: Unit
    spelling: str
    per: str | None = None


class Fit(IntEnum):
    """How surely a label names its quantity. Of two columns, the surer is read."""

    SET = 0  # by the settings
    NAME = 1  # Rainfall
    PHRASE = 2  # Rainfall amount: every word is known
    LOOSE = 3  # Rainfall at Kew


class Said(NamedTuple):
    quantity: str
    unit: str | None
    fit: Fit


def variables_of(quantity: str) -> list[str]:
    return [variable for variable in MEASURES if quantity_of(variable) == quantity]


@lru_cache(maxsize=10_000)
def measure_of(quantity: str, spelling: str) -> Measure | None:
    """Discharge may be a flow or a depth: the unit decides."""
    rate = _RATE.search(spelling)
    for variable in variables_of(quantity):
        base = base_of(variable)
        if unit := unit_for(spelling, base):
            return Measure(variable, unit, spelling)
        if rate and base == "mm" and (unit := unit_for(spelling[: rate.start()], base)):
            if rate["s"] and unit.factor != 1:
                return None  # a speed, or m³/s that has lost its 3
            an_hour = 3600 if rate["s"] else 60 / (int(rate["minutes"] or 1) or 1)
            factor = unit.factor * (an_hour if rate["s"] or rate["min"] else 1)
            per = "d" if rate["d"] else "h"
            return Measure(variable, unit._replace(factor=factor), spelling, per)
    return None


def is_unit(text: str) -> bool:
    return any(measure_of(kind, text) for kind in ("precipitation", "discharge", "temperature"))


def named(label: str) -> tuple[str, str | None] | None:
    """The quantity and the unit of a usual name. rain_flag or flow_code state none."""
    for position, (name, unit) in enumerate(headings.readings_of(label)):
        if name in MEASURES and unit is not None and position == 0:
            return quantity_of(name), unit
        quantity = headings.quantity(name)
        if quantity and (position == 0 or _is_unit_ending(quantity, unit or "")):
            return quantity, unit
    return None


@lru_cache(maxsize=10_000)
def described(label: str) -> Said | None:
    """As `named`, and from a phrase in any of the known languages too."""
    exact = named(label)
    if exact and (exact[1] is None or measure_of(exact[0], exact[1])):
        return Said(*exact, Fit.NAME)
    found = [said for kind in vocabulary.QUANTITY_WORDS if (said := _phrase(label, kind))]
    found = [said for said in found if measure_of(said.quantity, said.unit or "")] or found
    if exact and not (found and measure_of(found[0].quantity, found[0].unit or "")):
        return Said(*exact, Fit.NAME)
    return found[0] if len(found) == 1 else None


def _phrase(label: str, quantity: str) -> Said | None:
    unit, rest = next(_units_within(label, quantity, ends_in_unit=True), (None, label))
    words, symbols = set(words_of(rest)), vocabulary.SYMBOLS[quantity]
    is_named = bool(words & vocabulary.QUANTITY_WORDS[quantity])
    if quantity == "level" and words & vocabulary.HEIGHT:
        is_of_gauge = words & vocabulary.GAUGE and not words & {"elevation", "rain"}
        is_named |= bool(words & vocabulary.WATER or is_of_gauge)
    medium = vocabulary.AIR if quantity == "temperature" else vocabulary.WATER
    unknown = words - _PLAIN_WORDS - medium - symbols - vocabulary.QUANTITY_WORDS[quantity]
    unknown = {word for word in unknown if not _MINUTES.fullmatch(word)}
    is_flow = quantity == "discharge" and bool(unit_for(unit or "", "m3s"))
    # In a unit of flow, a flood or an annual maximum can be nothing else.
    is_annual_maximum = "annual" in words and bool(words & vocabulary.HIGHEST) and not unknown
    is_named |= is_flow and (unknown == {"flood"} or is_annual_maximum)
    if not (is_named or (words & symbols and (is_flow or not unknown))):
        return None
    # Soil, water, dew and the logger's own panel all have a temperature.
    is_doubtful = quantity == "temperature" and not words & medium
    if unknown and (is_doubtful or any(map(vocabulary.OTHERWISE.fullmatch, unknown))):
        return None
    # A rain gauge's elevation in metres and a flow's depth in feet are no depths of water.
    length = unit_for(unit or "", "mm") if quantity != "level" else None
    if length and length.factor > (100 if quantity != "discharge" else 1):
        return None
    if words & (vocabulary.HIGHEST | vocabulary.LOWEST):
        is_high = not words & vocabulary.LOWEST
        if quantity == "temperature":
            quantity += "_max" if is_high else "_min"
        elif quantity == "discharge" and is_high:
            quantity = "peak"
        else:
            return None
    return Said(quantity, unit, Fit.LOOSE if unknown else Fit.PHRASE)


def is_statistic(heading: str) -> bool:
    """Whether it says no more than Mean, Max or Value."""
    words = set(words_of(headings.bare(heading)))
    return bool(words) and words <= _STATISTICS


def holds_something_else(label: str) -> bool:
    """Whether it speaks of a model's values, an error, a flag or the like."""
    return any(map(vocabulary.OTHERWISE.fullmatch, set(words_of(label)) - _PLAIN_WORDS))


def stated_unit(heading: str, quantity: str) -> str | None:
    """What is in brackets, or else anywhere in it. The letter of "Gauge F" is no unit."""
    whole = next(headings.readings_of(heading)).unit
    if whole and measure_of(quantity, whole):
        return whole
    words = words_of(heading)
    is_named = described(heading) is not None
    within = (unit for unit, _ in _units_within(heading, quantity, ends_in_unit=is_named))
    coded = (unit for code, unit in _CODED_UNITS.items() if code in words[:3] and len(words) > 1)
    others = filter(_UNCONVERTED.fullmatch, words[1:] if quantity in ("discharge", "peak") else ())
    return next(within, None) or whole or next(coded, None) or next(others, None)


def stated_hours(heading: str) -> float | None:
    """The time that a heading says each value covers."""
    words = set(words_of(heading))
    minutes = (int(found[1]) / 60 for word in words if (found := _MINUTES.fullmatch(word)))
    return (
        24 if words & vocabulary.DAILY else 1 if words & vocabulary.HOURLY else next(minutes, None)
    )


def units_in(text: str, quantity: str) -> list[str]:
    """Those that a line of prose states."""
    return [unit for unit, _ in _units_within(text, quantity, ends_in_unit=False)]


def _units_within(text: str, quantity: str, ends_in_unit: bool) -> Iterator[tuple[str, str]]:
    """Each unit, and the text without it. A scale such as 1000 stays on, and makes it unknown."""
    text = text.replace("（", " (").replace("）", ")")
    tokens = [token for token in _BETWEEN_TOKENS.split(text[:300]) if token]
    bracketed = {inner.strip() for inner in _BRACKETED.findall(text)}
    taken: set[int] = set()
    for size in range(min(len(tokens), 4), 0, -1):
        for start in range(len(tokens) - size + 1):
            stop = start + size
            spelling = " ".join(tokens[start:stop])
            if taken & {*range(start, stop)} or not measure_of(quantity, spelling):
                continue
            before, after = ["", *tokens][start], [*tokens, ""][stop]
            is_last = ends_in_unit and not after and _is_unit_ending(quantity, spelling)
            is_led = _BEFORE_UNIT.fullmatch(before) and not after[:1].islower()
            is_placed = spelling in bracketed or (start and is_last) or is_led
            if _WEAK_UNIT.fullmatch(spelling) and not is_placed:
                continue
            taken |= {*range(start, stop)}
            rest = " ".join(tokens[:start] + tokens[stop:])
            if scale := next(filter(_SCALE.fullmatch, (before, after)), None):
                yield f"{scale} {spelling}", rest
            elif ends_in_unit or spelling in bracketed or not _NUMBER.fullmatch(before):
                yield spelling, rest


def _is_unit_ending(quantity: str, ending: str) -> bool:
    """flow_in is an inflow, and not in inches."""
    return bool(measure_of(quantity, ending)) and (quantity, ending.lower()) != ("discharge", "in")
