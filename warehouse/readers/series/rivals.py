"""Columns that bear a variable's name, but repeat another column or hold something else."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from warehouse import variables
from warehouse.hydrology.base import Floats
from warehouse.readers import vocabulary
from warehouse.readers.headings import snake
from warehouse.readers.notation import numbers
from warehouse.readers.series import preamble
from warehouse.readers.series.measures import Fit, Measure
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.vocabulary import words_of

_LIQUID = {"rain", "rainfall"}
_FEWEST_ROWS = 10
_WEATHER = {"humidity", "wind", "snow", "sunshine"}
_OF_AIR = vocabulary.AIR | {"tair", "tmin", "tmax", "tmean", "tavg", "tas", "tn", "tx", "t2m"}


def chosen_among(sheet: Sheet, fitted: Mapping[int, tuple[Fit, Measure]]) -> dict[int, Measure]:
    """Of each variable's columns the surest. Where two are left, the user has to say."""
    best: dict[str, Fit] = {}
    for fit, measure in fitted.values():
        best[measure.variable] = min(fit, best.get(measure.variable, fit))
    kept = {c: m for c, (fit, m) in fitted.items() if fit == best[m.variable] or sheet.owners}
    dropped = _of_water(sheet, kept)
    for variable, fit in () if sheet.owners else best.items():
        own = {column: measure for column, measure in kept.items() if measure.variable == variable}
        if len(own) > 1 and fit is Fit.LOOSE and min(best.values()) < Fit.LOOSE:
            dropped |= own.keys()  # no reason to refuse the sure columns
        elif len(own) < 4 and fit is not Fit.LOOSE:
            dropped |= set(_needless(sheet, own))
    return {c: m for c, m in kept.items() if fitted[c][0] is Fit.SET or c not in dropped}


def _needless(sheet: Sheet, own: dict[int, Measure]) -> Iterator[int]:
    """The same values in another unit, and rain beside the precipitation that it is part of."""
    has_snow = any({"snow", "snowfall"} & {*words_of(heading)} for heading in sheet.header)
    for pair in combinations(own, 2):
        one, other = sorted(pair, key=lambda column: _is_liquid(sheet, column))
        whole, part = _values(sheet, one, own[one]), _values(sheet, other, own[other])
        if own[one].unit != own[other].unit:
            is_same = np.allclose(whole, part, rtol=0.01, atol=0.001, equal_nan=True)
            yield from [other] if is_same else []
        elif _is_liquid(sheet, other) and not _is_liquid(sheet, one):
            is_part = has_snow or (len(whole) >= _FEWEST_ROWS and not (part > whole).any())
            yield from [other] if is_part else []


def _is_liquid(sheet: Sheet, column: int) -> bool:
    return bool(_LIQUID.intersection(words_of(sheet.header[column])))


def _values(sheet: Sheet, column: int, measure: Measure) -> Floats:
    return measure.unit.convert(numbers.parse(sheet, column).values)


def _is_of_air(sheet: Sheet, column: int, measure: Measure) -> bool:
    """By its name, or by more frost than a sensor that fell dry would see. Below -50 are codes."""
    heading, values = sheet.header[column], _values(sheet, column, measure)
    is_named = snake(heading) == measure.variable or _OF_AIR.intersection(words_of(heading))
    return bool(is_named or np.mean((values < -3) & (values > -50)) > 0.05)


def _is_weather(sheet: Sheet, found: set[str]) -> bool:
    """Flow as a depth stands in a basin's table, beside its weather."""
    words = {word for heading in sheet.header for word in words_of(heading)}
    return bool(found & {variables.RAIN, variables.PET, variables.RUNOFF} or words & _WEATHER)


def _of_water(sheet: Sheet, measures: dict[int, Measure]) -> set[int]:
    """The temperatures that are likely to be the river's."""
    found = {measure.variable for measure in measures.values()}
    if _is_weather(sheet, found) or not _is_of_a_river(sheet, found):
        return set()
    own = {c: m for c, m in measures.items() if m.variable in variables.TEMPERATURES}
    return {column for column, measure in own.items() if not _is_of_air(sheet, column, measure)}


def _is_of_a_river(sheet: Sheet, found: set[str]) -> bool:
    titles = (set(words_of(name)) for name in preamble.names_of(sheet))
    warmth = vocabulary.QUANTITY_WORDS["temperature"]
    return bool(
        found & {variables.DISCHARGE, variables.LEVEL}
        or any(w & warmth and w & vocabulary.WATER and not w & vocabulary.AIR for w in titles)
        or any(map(vocabulary.WATER_QUALITY.fullmatch, words_of(" ".join(sheet.header))))
    )
