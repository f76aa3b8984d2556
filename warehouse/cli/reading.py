"""`floodmark read`: what a file gives, and how it was understood."""

from pathlib import Path

import duckdb

from warehouse.cli.output import Format, say, show
from warehouse.readers.files import read_file
from warehouse.study.file_settings import settings_for
from warehouse.study.folder import Folder
from warehouse.study.settings_file import read_settings


def show_file(path: Path, study: Path | None, output: Format) -> None:
    folder = Folder.at(study) if study else None
    name = _name(path.absolute(), folder)
    entries = read_settings(folder.settings).files if folder else ()
    contents = read_file(path, name, settings_for(name, entries))
    values = contents.values.dropna(subset="value")

    say(f"{name}: {contents.format}")
    for note in contents.notes:
        say(f"  {note}")
    if sentinels := len(contents.values) - len(values):
        say(f"  {sentinels} code(s) such as -9999 are taken as missing")
    for station_id, header in list(contents.headers.items())[:5]:
        say(f"  {station_id}: {', '.join(f'{key} = {value}' for key, value in header.items())}")
    for span in contents.thresholds:
        say(
            "  {station_id}: above {threshold_m3s:g} m³/s, {from_year:g} to {to_year:g}".format(
                **span
            )
        )

    is_hourly = (values.resolution == "hour").any()
    texts = ("station_id", "variable", "flag", "agency_flag", "resolution", "date_precision")
    with duckdb.connect() as connection:
        connection.register("found", values.astype(dict.fromkeys(texts, "str")))
        time = "time" if is_hourly else "time::DATE"
        rows = connection.sql(
            f"SELECT station_id, variable, {time} AS time, value, flag, agency_flag, resolution, "
            "date_precision FROM found ORDER BY ALL"
        )
        show(rows, output)


def _name(path: Path, folder: Folder | None) -> str:
    """As a refresh would name it: the folder says what a flow is, and patterns match the path."""
    if folder and (inside := path.parent.resolve() / path.name).is_relative_to(folder.root):
        return folder.name_of(inside)
    for parent in path.parents[:3]:
        if parent.name in ("records", "peaks"):
            return path.relative_to(parent.parent).as_posix()
    return path.name
