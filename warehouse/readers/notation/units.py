"""Units as people spell them, and their conversion to the warehouse's."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

Numbers = TypeVar("Numbers")

_FOOT_M = 0.3048


class Unit(NamedTuple):
    """`base` ends the name of a warehouse column, whose value is (value + offset) · factor."""

    base: str
    factor: float = 1.0
    offset: float = 0.0

    def convert(self, values: Numbers) -> Numbers:
        if (self.factor, self.offset) == (1, 0):
            return values
        # Rounded, so that 3 tenths are 0.3 and equal the same value from another file.
        return np.round((values + self.offset) * self.factor, 9)  # type: ignore[operator]


def _spelt(spellings: str, unit: Unit) -> dict[str, Unit]:
    return dict.fromkeys(spellings.split(), unit)


_TO_MM = (
    _spelt("mm millimetres millimeters millimeter milimetros l/m2 kg/m2 kgm-2 мм", Unit("mm"))
    | _spelt("0.1mm 1/10mm mm/10 tenthsofmm tenthmm mm10 0.1millimeter", Unit("mm", 0.1))
    | _spelt("cm centimetres centimeters см", Unit("mm", 10))
    | _spelt("in inch inches", Unit("mm", 25.4))
    | _spelt("0.01in hundredthsofinches", Unit("mm", 0.254))
    | _spelt(
        "m metres meters metre meter masl mamsl м "
        "maod mod mahd mnap mnn munn msnm mslm mnm moh mngf",
        Unit("mm", 1000),
    )
    | _spelt("ft feet foot", Unit("mm", 1000 * _FOOT_M))
    | _spelt("km", Unit("mm", 1e6))
    | _spelt("mi miles", Unit("mm", 1_609_344))
)
_UNITS = {
    "mm": _TO_MM,
    "m": {name: Unit("m", unit.factor / 1e3) for name, unit in _TO_MM.items()},
    "km": {name: Unit("km", unit.factor / 1e6) for name, unit in _TO_MM.items()},
    "m3s": _spelt("m3s m3/s m3s-1 m3/sec cumec cumecs cms cbm/s cubicmeterspersecond", Unit("m3s"))
    | _spelt(
        "cfs ft3/s ft3s ft3s-1 ft3/sec cusec cusecs cubicfeetpersecond", Unit("m3s", _FOOT_M**3)
    )
    | _spelt("l/s ls ls-1 lps l/sec", Unit("m3s", 1e-3))
    | _spelt("ml/d ml/day mld", Unit("m3s", 1000 / 86400))
    | _spelt("m3/d m3/day", Unit("m3s", 1 / 86400))
    | _spelt("m3/seg m3/sek m3sec m3/second m3persec m3pers m3ps mc/s mc/sec м3/с", Unit("m3s"))
    | _spelt("cubicmetrespersecond", Unit("m3s"))
    | _spelt("kcfs 1000cfs", Unit("m3s", 1000 * _FOOT_M**3))
    | _spelt("l/seg l/sek lt/s litrespersecond literspersecond л/с", Unit("m3s", 1e-3))
    | _spelt("l/min", Unit("m3s", 1e-3 / 60))
    | _spelt("m3/min", Unit("m3s", 1 / 60))
    | _spelt("m3/h m3/hr", Unit("m3s", 1 / 3600)),
    "c": _spelt("c degc celsius degreesc degreescelsius degreec degreecelsius oc с", Unit("c"))
    | _spelt("0.1c 0.1degc 1/10c tenthsofc tenthsofdegreesc", Unit("c", 0.1))
    | _spelt("f degf fahrenheit degreesf of", Unit("c", 5 / 9, -32))
    | _spelt("k kelvin", Unit("c", 1, -273.15)),
    "km2": _spelt("km2 sqkm", Unit("km2"))
    | _spelt("m2", Unit("km2", 1e-6))
    | _spelt("ha hectares", Unit("km2", 0.01))
    | _spelt("acres acre", Unit("km2", 0.0040468564224))
    | _spelt("mi2 sqmi", Unit("km2", 1.609344**2)),
    "longitude": _spelt("w degw degreesw west", Unit("longitude", -1)),
    "latitude": _spelt("s degs degreess south", Unit("latitude", -1)),
    "m3": _spelt("m3", Unit("m3")),
    "pct": _spelt("pct % percent", Unit("pct")),
}


@lru_cache(maxsize=10_000)
def unit_for(spelling: str, base: str) -> Unit | None:
    """How to bring a unit such as 'ft³/s' to a base such as 'm3s'; None if it is no such unit."""
    key = unicodedata.normalize("NFKD", spelling).lower().replace("−", "-").replace(",", ".")
    key = re.sub("(?<=m)[?\ufffd](?=/s)", "3", key.replace("a\u0302", "")).replace("\ufffd", "")
    key = re.sub(r"[\s°^*·_\u0300-\u036f]|(?<=[a-z])\.", "", key)
    return _UNITS.get(base, {}).get(key)


def convert(values: Numbers, spelling: str, base: str) -> Numbers:
    """For a unit that a format fixes."""
    if (unit := unit_for(spelling, base)) is None:
        raise ValueError(f"'{spelling}' cannot be converted to {base}")
    return unit.convert(values)


def base_of(column: str) -> str:
    """The unit that ends a column's name."""
    return column.rpartition("_")[2]
