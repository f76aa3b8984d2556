"""Reading a made-up file, and its values in a form that is easy to compare."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from warehouse.errors import InputError
from warehouse.readers.agencies import reader_for
from warehouse.readers.any_file import read_file
from warehouse.readers.file_settings import FileSettings
from warehouse.readers.sheets.source import Source

RAIN, FLOW, LEVEL, PEAK = "precipitation_mm", "discharge_m3s", "level_m", "peak_m3s"
MEAN, LOW, HIGH = "temperature_c", "temperature_min_c", "temperature_max_c"


def source_of(content, name="file.txt", **settings):
    data = content if isinstance(content, bytes) else content.encode()
    return Source(name, name, data, FileSettings(**settings))


def read(content, name="file.txt", **settings):
    source = source_of(content, name, **settings)
    return reader_for(source)(source)


def read_whole(content):
    """As a refresh does: unpacked, and with finer steps made into hours."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "file.txt")).write_bytes(source_of(content).data)
        return read_file(path, path.name, FileSettings())


def rows(contents, variable):
    """As 'station time value flag', to four decimals."""
    values = contents.values[contents.values.variable == variable]
    values = values.assign(flag=values.flag.astype("str").fillna(""))
    return [
        f"{row.station_id} {str(row.time).removesuffix(' 00:00:00')} "
        f"{round(row.value, 4):g} {row.flag}".strip()
        for row in values.sort_values(["station_id", "time"]).itertuples()
    ]


def refusal(content, **settings):
    with pytest.raises(InputError) as caught:
        read(content, **settings)
    return str(caught.value)
