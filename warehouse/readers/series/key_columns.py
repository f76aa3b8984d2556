"""Finding the columns that say where and when: station, date, time and the like."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from warehouse.readers import headings, vocabulary
from warehouse.readers.file_settings import FileSettings
from warehouse.readers.headings import IGNORE, ROLES
from warehouse.readers.notation import stamps
from warehouse.readers.series.measures import Fit, described
from warehouse.readers.sheets.sheet import Sheet, is_data
from warehouse.readers.sheets.source import toml_text
from warehouse.readers.vocabulary import words_of

_OF_TIME = {"date", "time", "year", "water_year", "month", "day", "day_of_year", "from_year"}
_DATE_WORDS = {word for word, role in ROLES.items() if role == "date"} - {"data"}
_DATE_WORDS |= {"zeitpunkt", "zeitstempel", "tidspunkt", "tidpunkt"}
_OF_IDS = {"id", "name", "code", "no", "nr", "number", "codigo", "nombre", "nome", "nummer", "de"}
_WHOLE_DATE = re.compile(
    r"(\d{1,4}[-/. ]+\w{1,10}[-/. ]+\d{1,4}|[^\W\d]{3,9} \d\d?, \d{4}"
    r"|(18|19|20)\d\d[01]\d[0-3]\d)([ T,].*)?"
)


def role_of(heading: str, settings: FileSettings) -> str | None:
    return ROLES.get(headings.meaning(settings.columns, heading) or headings.bare(heading))


def score(row: Sequence[str], settings: FileSettings) -> int:
    """A header has a date, so a title that names a variable is not taken for one."""
    words = [cell for cell in row[:50] if any(map(str.isalpha, cell))]
    roles = {role_of(cell, settings) or _is_dated(cell) * "date" for cell in words} - {""}
    if not (roles & _OF_TIME or row[:1] == [""]):
        return 0
    measures = sum(said.fit < Fit.LOOSE for said in map(described, words) if said)
    if roles & _OF_TIME:
        # A line such as `Date:, 2020-01-01` belongs to the titles.
        is_title = any(re.match(rf"\d*{stamps.DATED}", cell) for cell in row[:50])
        return 0 if is_title or is_data(row) else 1 + len(roles) + measures
    # pandas leaves the heading of its dates empty.
    return int(measures > 0)


def _is_dated(heading: str) -> bool:
    """As in Recorded date, or Fecha y hora."""
    words = words_of(headings.bare(heading))
    return (
        not re.search(r":(?!\d)", heading) and len(words) < 7 and bool(_DATE_WORDS & {*words[:3]})
    )


def roles_of(sheet: Sheet) -> dict[str, int]:
    """The position of each role's column."""
    candidates: dict[str, list[int]] = defaultdict(list)
    for column, heading in enumerate(sheet.header):
        if role := role_of(heading, sheet.source.settings):
            candidates[role].append(column)
    roles = {role: _best(sheet, role, columns) for role, columns in candidates.items()}
    if "hour" not in roles and "time" not in roles:
        roles.pop("minute", None)  # a minimum
    elif "minute" not in roles and candidates["month"][1:]:  # YYYY MM DD hh mm
        roles["minute"] = candidates["month"][-1]
    if (dated := _column_of_dates(sheet, roles)) is not None:
        roles = {role: column for role, column in roles.items() if column != dated}
        roles["date"] = dated
    if "station_id" in roles:
        _refuse_row_numbers(sheet, roles["station_id"])
    elif not sheet.source.settings.station_id and (names := _column_of_names(sheet)) is not None:
        roles["station_id"] = names
    return roles


def columns_with_dates(sheet: Sheet) -> list[int]:
    """Those that hold little but whole dates, and of which the settings say nothing."""
    settings, found = sheet.source.settings, []
    for column, heading in enumerate(sheet.header[:50]):
        texts = list(filter(None, sheet.texts(column)[:40].tolist()))
        is_dated = sum(bool(_WHOLE_DATE.fullmatch(text)) for text in texts) * 2 >= len(texts) > 0
        if is_dated and not (headings.meaning(settings.columns, heading) or described(heading)):
            found += [column] if role_of(heading, settings) != "station_id" else []
    return found


def _column_of_dates(sheet: Sheet, roles: dict[str, int]) -> int | None:
    """One that the headings do not name, or that adds the time of day to the one they do."""
    dated = columns_with_dates(sheet)
    if (own := roles.get("date")) is not None:
        if headings.meaning(sheet.source.settings.columns, sheet.header[own]):
            return None
        finer = (c for c in dated if len(sheet.texts(c)) > len(sheet.texts(own)))
        return next((c for c in finer if _extends(sheet, c, own)), None)
    if "time" in roles and sheet.texts(roles["time"]).str.contains(stamps.DATED).any():
        return roles["time"]
    if {"month", "day"} <= roles.keys() or "day_of_year" in roles or "from_year" in roles:
        return None
    if (year := roles.get("year", roles.get("water_year"))) is not None:
        dated = [column for column in dated if _agrees(sheet, column, year)]
    if 0 in dated and not sheet.header[0]:
        return 0
    return dated[0] if len(dated) == 1 else None


def _extends(sheet: Sheet, column: int, own: int) -> bool:
    pairs = sheet.cells[[column, own]][:500].itertuples(index=False)
    return bool(np.mean([stamp.startswith(day) for stamp, day in pairs]) > 0.9)


def _agrees(sheet: Sheet, column: int, year: int) -> bool:
    """Whether its dates are of the rows' years, and not of their entry into a database."""
    found = [sheet.cells[c].astype("str").str.extract(r"(\d{4})")[0] for c in (column, year)]
    return bool(((found[0].astype(float) - found[1].astype(float)).abs() <= 1).mean() > 0.5)


def _best(sheet: Sheet, role: str, columns: list[int]) -> int:
    """The one that the settings name, else the one with the plainest name."""

    def rank(column: int) -> int:
        heading = sheet.header[column]
        is_set = headings.meaning(sheet.source.settings.columns, heading)
        return -1 if is_set else list(ROLES).index(headings.bare(heading))

    best, *others = sorted(columns, key=rank)
    for other in others:
        if role in ("date", "station_id") and rank(other) == rank(best):
            sheet.refuse(
                (sheet.cells[other].astype("str") != sheet.cells[best].astype("str")).to_numpy(),
                other,
                f"differs from the other column for the {role}",
                f'Give each table its own file or tab, or set one column to "{IGNORE}".',
            )
    return best


def _refuse_row_numbers(sheet: Sheet, column: int) -> None:
    """A database's ID counts the rows, and would make a station of each."""
    heading, ids = sheet.header[column], sheet.texts(column)
    if headings.snake(heading) != "id" or headings.meaning(sheet.source.settings.columns, heading):
        return
    if len(ids) == len(sheet.cells) > 2 and np.mean(ids.str.isdigit()) > 0.5:
        cause = f"'{heading}' differs in every row, so it may number the rows and not the stations"
        setting = f'columns = {{ {toml_text(heading)} = "{IGNORE}" }}'
        raise sheet.source.ambiguity(sheet.header_line, cause, setting)


def _column_of_names(sheet: Sheet) -> int | None:
    """Without ids, several names are several stations. One name leaves it to the file's."""
    for column, heading in enumerate(sheet.header):
        is_set = headings.meaning(sheet.source.settings.columns, heading)
        words = set(words_of(heading))
        is_name = bool(words - _OF_IDS) and words - _OF_IDS <= vocabulary.STATION and not is_set
        if not is_name or words == {"river"}:
            continue
        texts = sheet.texts(column)
        if not texts.str.fullmatch(r"\d+[.,]\d+").any() and (texts != "").sum() > 1:
            return column
    return None
