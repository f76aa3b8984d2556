"""Reading floodmark.toml, and writing one with every key explained."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import ValidationError

from warehouse.errors import InputError, StudyError
from warehouse.section import Section
from warehouse.study.settings.sections import Settings

_PREAMBLE = """\
# Floodmark's settings. Every key is optional; remove the # before one to change it.
# One basin can differ from the rest: [basins."its-id".calibration], and so on.
"""
_PLAINER = {
    "date_type": "write a date without quotes, like 2005-12-31",
    "tuple_type": "write a list, or for a section of entries, double brackets like [[files]]",
    "model_type": "this is a [section] with keys, not a value",
}


def read_settings(path: Path) -> Settings:
    if not path.exists():
        return Settings()
    try:
        text = path.read_text(encoding="utf-8-sig")
        return Settings.model_validate(tomllib.loads(text))
    except (OSError, UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        is_path = re.search("Unescaped|Invalid hex", str(error))
        remedy = (
            "Write paths with / for \\." if is_path else "Correct it and save it as UTF-8 TOML."
        )
        raise StudyError(f"{path.name}: {error}. {remedy}") from None
    except ValidationError as error:
        fault = error.errors()[0]
        keys = [part for part in fault["loc"] if isinstance(part, str) and part != "float"]
        message = _PLAINER.get(fault["type"], fault["msg"].removeprefix("Value error, "))
        message = (message[0].lower() + message[1:]).rstrip(".")
        line = _line_of(text, keys + re.findall(r"unknown \w+ '(.*?)'", message))
        cause = f"{'.'.join(keys)}: {message}" if keys else message
        mistake = InputError(path.name, line, cause, "Correct or remove it.")
        raise StudyError(str(mistake).replace("?.", "?")) from None


def template() -> str:
    """Every key at its default, or with an example where it has none, commented out."""
    return "\n".join((_PREAMBLE, *_template_lines()))


def _template_lines() -> Iterator[str]:
    for name, section in Settings():
        if isinstance(section, Section):
            yield f"[{name}]"
            yield from _keys(type(section))
        elif kind := _entry_type(name):
            yield "## One such entry for each case; give only the keys that it needs."
            yield f"# [[{name}]]"
            yield from _keys(kind)


def _entry_type(name: str) -> type[Section] | None:
    annotation = Settings.model_fields[name].annotation
    return get_args(annotation)[0] if get_origin(annotation) is tuple else None


def _keys(kind: type[Section]) -> Iterator[str]:
    for key, field in kind.model_fields.items():
        yield f"## {field.description}{' For example:' if field.examples else ''}"
        yield f"# {key} = {_toml(field.examples[0] if field.examples else field.default)}"
    yield ""


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f'"{value}"' if isinstance(value, str) else str(value)


def _line_of(text: str, keys: list[str]) -> int | None:
    """The line reached by finding each key in turn, since tomllib keeps no positions."""
    code, position = re.sub(r"#.*", "", text), None
    for key in keys:
        if found := re.compile(rf"(?<![\w-]){re.escape(key)}(?![\w-])").search(code, position or 0):
            position = found.start()
    return None if position is None else code.count("\n", 0, position) + 1
