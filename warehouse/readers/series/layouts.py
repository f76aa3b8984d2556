"""Deciding how a record table is laid out: a column a variable, a column a station, or long."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from warehouse.hydrology.base import Bools
from warehouse.readers import headings, vocabulary
from warehouse.readers.headings import EVERY_OTHER, IGNORE, LISTED
from warehouse.readers.series import preamble, rivals, variable_columns
from warehouse.readers.series.key_columns import role_of
from warehouse.readers.series.measures import Fit, Measure, described, is_statistic, named
from warehouse.readers.sheets.sheet import Sheet
from warehouse.readers.sheets.source import toml_text
from warehouse.readers.vocabulary import words_of

_REMARKS = ("remark", "remarks", "comment", "comments", "note", "notes", "bemerkung")
_OF_PLACES = ("latitude", "longitude", "elevation_m")
_ROW_NUMBERS = re.compile(r"unnamed_\d+|index|no|nr|s_no|sl_no|row")
_OF_MARKS = {"flag", "quality", "status", "grade", "code", "cd", "qc", "symbol", "count"}
_EXTREMES = vocabulary.HIGHEST | vocabulary.LOWEST


@dataclass(frozen=True)
class Layout:
    """Positions of the columns. `stations` is for a table in which each has its own."""

    roles: dict[str, int]
    measures: dict[int, Measure]
    stations: dict[int, str] = field(default_factory=dict)


def parts_of(
    sheet: Sheet, roles: dict[str, int], units: Sequence[str]
) -> Iterator[tuple[Bools, Layout] | str]:
    """Rows that share a layout, or the name of a variable that is not known.

    Columns of variables and units part the rows. `units` is the row under the header.
    """
    is_long = {"variable", "value"} <= roles.keys()
    keys = [roles[role] for role in ("variable",) * is_long + ("unit",) if role in roles]
    if not keys:
        yield np.ones(len(sheet.cells), dtype=bool), _layout(sheet, roles, units)
        return
    for line, *texts in sheet.cells[keys].drop_duplicates().itertuples():
        rows = (sheet.cells[keys] == texts).all(axis=1).to_numpy()
        if not is_long:
            yield rows, _layout(sheet, roles, _with_unit(sheet, units, texts[0]))
            continue
        heading = sheet.header[roles["value"]]
        unit = [*texts[1:], units[roles["value"]], next(headings.readings_of(heading)).unit]
        found = _fitted(sheet, texts[0], line, next(filter(None, unit), None), Fit.PHRASE)
        yield (rows, Layout(roles, {roles["value"]: found[1]})) if found else texts[0]


def _with_unit(sheet: Sheet, units: Sequence[str], unit: str) -> list[str]:
    """A column of units speaks for the columns that state none themselves."""
    stated = (said.unit if (said := described(heading)) else None for heading in sheet.header)
    return [below or own or unit for below, own in zip(units, stated, strict=False)]


def _layout(sheet: Sheet, roles: dict[str, int], units: Sequence[str]) -> Layout:
    others = {c: heading for c, heading in enumerate(sheet.header) if _is_free(sheet, roles, c)}
    if found := _by_variable(sheet, others, units):
        if sheet.owners:
            return Layout(roles, found, {column: sheet.owners[column] for column in found})
        are_stations = _repeats_by_station(sheet, Layout(roles, found))
        return Layout(roles, found, _stations(sheet, found) if are_stations else {})
    columns = _of_numbers(sheet, others)
    if (value := roles.get("value")) in others:
        columns = {value: others[value]}
    is_lone = len(columns) == 1 and (value in columns or _is_statistic(*columns.values()))
    loosest = Fit.LOOSE if is_lone else Fit.PHRASE
    is_said = EVERY_OTHER in sheet.source.settings.columns or preamble.labels(sheet, loosest)
    if not (is_said and columns):
        varied = sorted(columns, key=lambda column: -len(sheet.texts(column)))
        raise variable_columns.unnamed(sheet, [columns[column] for column in varied])
    shared = {
        column: variable_columns.shared_measure(sheet, heading, units[column], loosest)
        for column, heading in columns.items()
    }
    _refuse_other_quantities(sheet, shared)
    if "station_id" in roles or is_lone:
        _refuse_repeat(sheet, _repeated(Layout(roles, shared)))
        return Layout(roles, shared)
    return Layout(roles, shared, _stations(sheet, shared))


def _stations(sheet: Sheet, measures: dict[int, Measure]) -> dict[int, str]:
    names = {column: sheet.header[column] for column in measures}
    return {c: re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", name) or name for c, name in names.items()}


def _is_free(sheet: Sheet, roles: dict[str, int], column: int) -> bool:
    """Whether it may hold measurements."""
    heading, settings = sheet.header[column], sheet.source.settings
    if column in roles.values() or role_of(heading, settings) not in (None, "minute"):
        return column == roles.get("value")
    if given := headings.meaning(settings.columns, heading):
        return given != IGNORE
    return headings.snake(heading) not in ("", *_REMARKS)


def _of_numbers(sheet: Sheet, others: dict[int, str]) -> dict[int, str]:
    """Those that may be stations: no text, marks, places, row numbers or mean of the others."""
    found = {
        column: heading
        for column, heading in others.items()
        if sheet.has_numbers(column)
        and LISTED.get(headings.bare(heading)) not in _OF_PLACES
        and not _ROW_NUMBERS.fullmatch(headings.snake(heading))
        and not _OF_MARKS.intersection(words_of(heading))
    }
    plain = {c: heading for c, heading in found.items() if not _is_statistic(heading)}
    extremes = vocabulary.LOWEST if sheet.source.is_among_peaks else _EXTREMES
    return plain or {c: h for c, h in found.items() if not extremes & set(words_of(h))}


def _is_statistic(heading: str) -> bool:
    return bool(headings.SUMMARY.fullmatch(heading)) or is_statistic(heading)


def _fitted(
    sheet: Sheet, label: str, line: int, unit: str | None, loosest: Fit = Fit.LOOSE
) -> tuple[Fit, Measure] | None:
    """What a heading, or a cell of a `variable` column, stands for, and how surely."""
    if headings.meaning(sheet.source.settings.columns, label):
        measure = variable_columns.named_measure(sheet, label, line, unit)
        return (Fit.SET, measure) if measure else None
    said = described(label) or preamble.legend(sheet, label)
    if not said or said.fit > loosest:
        return None
    measure = variable_columns.said_measure(sheet, label, line, said, unit)
    return (said.fit, measure) if measure else None


def _by_variable(sheet: Sheet, others: dict[int, str], units: Sequence[str]) -> dict[int, Measure]:
    if EVERY_OTHER in sheet.source.settings.columns:
        return {}
    fitted = {
        column: found
        for column, heading in others.items()
        if (found := _fitted(sheet, heading, sheet.header_line, units[column]))
        and (found[0] <= Fit.NAME or sheet.has_numbers(column))
    }
    if _are_stations(sheet, others, fitted):
        return {}
    unknown = [heading for column, heading in others.items() if column not in fitted]
    held = {measure.variable for _, measure in fitted.values()}
    variable_columns.refuse_overlooked(sheet, unknown, held)
    return rivals.chosen_among(sheet, fitted)


def _are_stations(
    sheet: Sheet, others: dict[int, str], fitted: dict[int, tuple[Fit, Measure]]
) -> bool:
    """In a file of rain, 'Kew rain (mm)' is a station, and so is the town of Regen among others."""
    kinds = {measure.variable for _, measure in fitted.values()}
    fits = {fit for fit, _ in fitted.values()}
    if len(kinds) != 1 or sheet.owners or min(fits) <= Fit.NAME or not preamble.labels(sheet):
        return False
    numeric = _of_numbers(sheet, others)
    if fitted.keys() == numeric.keys():
        return fits == {Fit.LOOSE}
    return not any(said.unit for c in fitted if (said := described(others[c])))


def _refuse_other_quantities(sheet: Sheet, shared: dict[int, Measure]) -> None:
    """A column of levels is no station in a file of flows."""
    for column, measure in shared.items():
        heading = sheet.header[column]
        said = described(heading)
        if not said or said.fit is Fit.LOOSE or (len(heading) < 3 and named(heading)):
            continue
        if preamble.kin(said.quantity) != preamble.kin(headings.quantity_of(measure.variable)):
            cause = f"'{heading}' seems to hold {said.quantity}, and to be no station"
            setting = f'columns = {{ {toml_text(heading)} = "{IGNORE}" }}'
            raise sheet.source.ambiguity(sheet.header_line, cause, setting)


def _repeats_by_station(sheet: Sheet, layout: Layout) -> bool:
    """Columns that the settings give one variable are stations. Any other repeat is refused."""
    settings, repeated = sheet.source.settings, _repeated(layout)
    names = [sheet.header[column] for column in layout.measures]
    are_stations = (
        all(headings.meaning(settings.columns, name) for name in names)
        and len(set(map(headings.bare, names))) == len(names)
        and not ("station_id" in layout.roles or settings.station_id)
    )
    if not are_stations:
        _refuse_repeat(sheet, repeated)
    return bool(repeated)


def _repeated(layout: Layout) -> tuple[str, int, int] | None:
    """A variable that two columns hold, and those columns."""
    first: dict[str, int] = {}
    for column, measure in layout.measures.items():
        if first.setdefault(measure.variable, column) != column:
            return measure.variable, first[measure.variable], column
    return None


def _refuse_repeat(sheet: Sheet, repeated: tuple[str, int, int] | None) -> None:
    if not repeated:
        return
    first, second = (sheet.header[column] for column in repeated[1:])
    cause = f"'{first}' and '{second}' both hold {repeated[0]}"
    if first == second:
        raise sheet.header_fault(cause, "Head each column with its station's id, or remove one.")
    options = [f'columns = {{ {toml_text(name)} = "{IGNORE}" }}' for name in (second, first)]
    stations = f'columns = {{ "{EVERY_OTHER}" = "{repeated[0]}" }}  # each column is a station'
    raise sheet.source.choice(sheet.header_line, cause, *options, stations)
