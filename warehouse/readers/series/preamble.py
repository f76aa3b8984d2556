"""What the lines above a table, and the names of its tab and file, say of its columns."""

import re
from collections.abc import Sequence

from warehouse import variables
from warehouse.readers import headings, vocabulary
from warehouse.readers.series.measures import Fit, Said, described, measure_of, units_in
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.vocabulary import words_of

_OF_UNITS = re.compile(r"units?|einheit|enhet|unite|unita|unidade?s?|jednotka|jednostka|eenheid")
_KEYED = re.compile(r"(?i)\W*(parameter|variable|element|data type|messgr\w+|grandeur)\s*[:=]")
_OF_THE_SITE = {"elevation", "altitude", "datum", "zero", "area", "pegelnullpunkt"}
_MOST_TITLES = 60


def names_of(sheet: Sheet) -> list[str]:
    """The tab's name, the file's, and the titles."""
    return [sheet.tab or "", sheet.source.stem, *sheet.titles[:_MOST_TITLES]]


def labels(sheet: Sheet, loosest: Fit = Fit.PHRASE) -> list[Said]:
    """The quantities that they name, the surest first."""
    found = []
    for label in names_of(sheet):
        within = [
            name for name in variables.POSSIBLE if f"_{name}_" in f"_{headings.snake(label)}_"
        ]
        text = within[0] if len(within) == 1 else _KEYED.sub("", label)
        if len(label) > 2 and (said := described(text)) and said.fit <= loosest:
            found.append(said)
    return sorted(found, key=lambda said: said.fit)


def legend(sheet: Sheet, heading: str) -> Said | None:
    """From a line that explains a short heading, such as `rr: Precipitation (mm)`."""
    explained = re.compile(rf"\W*{re.escape(heading)}\s*(?:[:=]|\s[\s-]|\sis\s)[\s-]*(.+)", re.I)
    texts = (found[1] for line in _lines(sheet.above) if (found := explained.fullmatch(line)))
    return next((said for text in texts if (said := described(text)) and said.unit), None)


def unit_above(sheet: Sheet, heading: str, quantity: str) -> str | None:
    """From the heading's own line, else one for its quantity, else one of units.

    Two that differ give a text that is no known unit.
    """
    own, mine = set(words_of(headings.bare(heading))), kin(quantity)
    other = _OF_THE_SITE | (set() if mine == "level" else {"height", "hohe"})
    rows = [row for row in sheet.above if not other.intersection(words_of(" ".join(row)))]
    lines = [(line, set(words_of(line))) for line in _lines(rows)]
    about = [(line, _quantities_in(words), words) for line, words in lines]
    fitting = [(line, words) for line, kinds, words in about if kinds <= {mine}]
    labelled = [s.unit for s in labels(sheet, Fit.LOOSE) if kin(s.quantity) == mine and s.unit]
    titled = [line for line, kinds, _ in about if mine in kinds]
    cells = [title.strip("()[] ") for row in rows[-_MOST_TITLES:] for title in row]
    for said in (
        _units([line for line, words in fitting if own and own <= words], quantity),
        [unit for unit in labelled if measure_of(quantity, unit)] or _units(titled, quantity),
        _units([line for line, words in fitting if any(map(_OF_UNITS.fullmatch, words))], quantity),
        [cell for cell in cells if len(cell) > 1 and cell != "MM" and measure_of(quantity, cell)],
        _unknown_units(_lines(rows), labelled),
    ):
        if said:
            distinct = {(measure_of(quantity, unit) or unit)[:2]: unit for unit in said}
            return " or ".join(distinct.values())
    return None


def year_of(sheet: Sheet) -> str | None:
    """The one year that the tab, else the titles, else the file's name gives."""
    for text in (sheet.tab or "", " ".join(sheet.titles), sheet.source.stem):
        if years := set(re.findall(r"(?<![\d.,/-])(?:1[89]|20)\d\d(?![\d/]|[.,-]\d)", text)):
            return str(years.pop()) if len(years) == 1 else None
    return None


def _lines(rows: Sequence[Sequence[str]]) -> list[str]:
    return [" ".join(filter(None, row)) for row in rows if any(row)][-_MOST_TITLES:]


def _units(lines: list[str], quantity: str) -> list[str]:
    return [unit for line in lines for unit in units_in(line, quantity)]


def _unknown_units(lines: list[str], labelled: list[str]) -> list[str]:
    """A unit that is stated but not known must not give way to a default."""
    keyed = (re.fullmatch(r"(?i)\W*units?\s*[:=\s]\s*(\S+)", line) for line in lines)
    return [*(unit for unit in labelled if "/" in unit), *(found[1] for found in keyed if found)]


def kin(quantity: str) -> str:
    """A peak is a discharge, and a minimum a temperature."""
    is_flow = quantity in ("peak", "lower", "upper", "threshold")
    return "discharge" if is_flow else quantity.partition("_")[0]


def _quantities_in(words: set[str]) -> set[str]:
    return {kind for kind, names in vocabulary.QUANTITY_WORDS.items() if words & names}
