"""The [[files]] entries of floodmark.toml: how to read what a file does not say itself."""

import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import Any, Literal
from unicodedata import normalize

from pydantic import Field, field_validator

from warehouse.errors import suggestion
from warehouse.readers.headings import MEANINGS
from warehouse.section import Section, ZoneName, require_known

_DATE_CODES = {
    "hh?:mm": "%H:%M", "ss": "%S", "yyyy": "%Y", "yy": "%y", "mmm": "%b", "mm?": "%m", "dd?": "%d",
}  # fmt: skip
# In "records\north.csv", TOML has read a line break.
_BACKSLASHES = str.maketrans(
    {"\\": "/", "\b": "/b", "\f": "/f", "\n": "/n", "\r": "/r", "\t": "/t"}
)


class FileSettings(Section):
    pattern: str = Field("*", examples=["records/office-*.csv"])
    """The files meant, by path from the study folder or by name; * stands for anything."""
    station_id: str | None = Field(None, min_length=1, examples=["01646500"])
    """The station of a file that holds one."""
    columns: dict[str, str] = Field({}, examples=[{"Q": "discharge_m3s", "Day": "date"}])
    """What a column of the file holds; "*" means every other column, each a station."""
    units: dict[str, str] = Field({}, examples=[{"Q": "ft3/s"}])
    """The unit of a column, under its name in the file or its variable."""
    date_format: str | None = Field(None, examples=["%d/%m/%Y"])
    """How dates are written, in strftime codes."""
    missing: tuple[float | str, ...] = Field((), examples=[[-1, "gap"]])
    """Further codes for a missing value."""
    day_offset: int = Field(0, ge=-366, le=366, strict=True, examples=[-1])
    """Days to add to every date, as for rain that is dated on the morning after."""
    decimal: Literal[".", ","] | None = Field(None, examples=[","])
    """The decimal mark, where the numbers could be read either way."""
    encoding: str | None = Field(None, examples=["cp1250"])
    """The text's encoding, if names come out garbled."""
    timezone: ZoneName | None = Field(None, examples=["Europe/Berlin"])
    """The zone of hourly times that follow summer time and have no UTC offset."""
    rolling: bool = Field(False, strict=True, examples=[True])
    """The file holds a moving window, such as the last 500 days; older values stay."""
    basin_id: tuple[str, ...] = Field((), examples=[["alder"]])
    """The basin of a forecast that names none; for several places, one each in their order."""
    stamped: Literal["start", "end"] | None = Field(None, examples=["end"])
    """Which end of its step a time of day marks; a forecast needs it for steps over an hour."""
    past_days: int = Field(0, ge=0, le=366, strict=True, examples=[2])
    """The past_days that Open-Meteo was asked for; of a download, its url tells."""

    @field_validator("columns")
    @classmethod
    def _meanings(cls, columns: dict[str, str]) -> dict[str, str]:
        for key, value in columns.items():
            if key in MEANINGS and value not in MEANINGS and not suggestion(value, MEANINGS):
                raise ValueError(f'put the file\'s heading first: {{ "{value}" = "{key}" }}')
        require_known(columns.values(), sorted(MEANINGS), "meaning")
        return columns

    @field_validator("date_format")
    @classmethod
    def _codes(cls, layout: str | None) -> str | None:
        """DD/MM/YYYY, as a spreadsheet writes it, becomes %d/%m/%Y."""
        if layout is None or "%" in layout:
            return layout
        for spelling, code in _DATE_CODES.items():
            layout = re.sub(f"(?<!%)(?:{spelling})", code, layout, flags=re.I)
        return layout

    @field_validator("missing", "basin_id", mode="before")
    @classmethod
    def _one_alone(cls, given: Any) -> Any:
        return given if isinstance(given, list | tuple) else [given]

    @field_validator("encoding")
    @classmethod
    def _codec(cls, name: str) -> str:
        try:
            b"test".decode(name, "replace")
        except (LookupError, UnicodeError):
            raise ValueError("unknown encoding; use a name like 'cp1250'") from None
        return name

    def matches(self, name: str) -> bool:
        """Alike on every system, so in any case and with either slash."""
        pattern = self.pattern.translate(_BACKSLASHES).removeprefix("./").replace("**/", "*")
        name, pattern = (normalize("NFC", t).lower() for t in (name.replace("\\", "/"), pattern))
        return fnmatchcase(name, pattern) or fnmatchcase(name, f"*/{pattern}")


def settings_for(name: str, entries: Iterable[FileSettings]) -> FileSettings:
    """Every entry that matches applies; where two differ, the later."""
    merged: dict[str, Any] = {}
    for entry in entries:
        if entry.matches(name):
            for key, value in entry.model_dump(exclude_unset=True, exclude={"pattern"}).items():
                merged[key] = merged.get(key, {}) | value if isinstance(value, dict) else value
    return FileSettings(**merged)
