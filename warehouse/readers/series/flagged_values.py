"""A column of measurements in warehouse units, with its traces and sentinels flagged."""

import re

import numpy as np
import pandas as pd

from warehouse import variables
from warehouse.hydrology.base import Floats
from warehouse.readers.contents import Flag
from warehouse.readers.notation import numbers
from warehouse.readers.notation.units import base_of
from warehouse.readers.series.measures import Measure
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.sheets.source import toml_text

_HIGH_CODES = (9999.9, 9999.99, 99999, 99999.9, 99999.99, 999999, 999999.9, 9999999)
# A river can carry this much, but no weather comes near.
_WEATHER_CODES = (999.9, 999.99, 9999)
_NO_FLOW = r"(?i)dry|zfl|(no|zero) ?flow"
_PERIOD = re.compile(r"(?i)(period|accum).*days|days.*accum")
_VERDICTS = (Flag.ACCUMULATED, Flag.REJECTED, Flag.SUSPECT, Flag.ESTIMATED, Flag.PROVISIONAL)


def measured(sheet: Sheet, column: int, measure: Measure) -> tuple[Floats, pd.Categorical]:
    """Values and flags. Sentinels are masked before the unit is converted."""
    raw, trace, unreadable = numbers.parse(sheet, column)
    trace &= measure.variable == variables.RAIN
    if measure.variable in variables.FLOWS and unreadable.any():
        is_dry = unreadable & sheet.spread(column, sheet.texts(column).str.fullmatch(_NO_FLOW))
        raw, unreadable = np.where(is_dry, 0, raw), unreadable & ~is_dry
    if (bad := unreadable & ~trace).any():
        text = sheet.cells[column].iloc[bad.argmax()][:40]
        cause = f"{sheet.quote(bad, column)} is not a number. Correct it, unless it means missing"
        raise sheet.source.choice(sheet.line_of(bad), cause, f"missing = [{toml_text(text)}]")
    sentinel = np.isin(raw, _codes(measure))
    values = measure.unit.convert(np.where(sentinel, np.nan, np.where(trace, 0, raw)))
    codes = (trace + 2 * sentinel.astype(np.int8)) - 1
    return values, pd.Categorical.from_codes(codes, [Flag.TRACE.value, Flag.SENTINEL.value])


def with_verdicts(sheet: Sheet, column: int, flags: pd.Categorical) -> pd.Categorical:
    """A column of flags counts where it spells one out. A letter means what each office likes."""
    known = [flag.value for flag in Flag]
    said = [
        known.index(text) if text in _VERDICTS else -1 for text in sheet.texts(column).str.lower()
    ]
    own = flags.set_categories(known).codes
    return pd.Categorical.from_codes(np.where(own < 0, sheet.spread(column, said), own), known)


def with_periods(sheet: Sheet, flags: pd.Categorical) -> pd.Categorical:
    """A column may give the number of days over which each total of rain was measured."""
    for column, heading in enumerate(sheet.header):
        if _PERIOD.search(heading):
            flags = flags.set_categories([flag.value for flag in Flag])
            flags[numbers.parse(sheet, column).values > 1] = Flag.ACCUMULATED.value
    return flags


def _codes(measure: Measure) -> list[float]:
    base = base_of(measure.variable)
    codes = [*numbers.NEGATIVE_CODES, *_HIGH_CODES]
    if base == "c" and measure.unit.factor == 0.1:
        codes.remove(-99)  # in tenths, this is a temperature
    if base in ("mm", "c"):
        codes += [*_WEATHER_CODES, *([999] if measure.unit.factor >= 1 else [])]
    return codes
