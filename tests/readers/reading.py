import io
import tomllib
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
import pytest

from warehouse.errors import InputError
from warehouse.readers.any_file import read_file
from warehouse.readers.file_settings import FileSettings, settings_for

CLEAN = "date,precipitation_mm\n2001-02-13,0\n2001-02-14,1.5\n2001-02-15,12\n"


def read(content, name="records/a.csv", **settings):
    with TemporaryDirectory() as folder:
        path = Path(folder, Path(name).name)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_file(path, name, settings_for(name, [FileSettings(**settings)])).values


def refusal(content, name="records/a.csv", **settings):
    with pytest.raises(InputError) as caught:
        read(content, name, **settings)
    return str(caught.value)


def series(values):
    return sorted(zip(values.time.dt.strftime("%Y-%m-%d"), values.value, strict=True))


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return packed.getvalue()


def workbook(**tabs):
    book, packed = openpyxl.Workbook(), io.BytesIO()
    for name, rows in tabs.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(packed)
    return packed.getvalue()


def entries_in(message, option=None):
    """The [[files]] lines of a refusal as pasted, or with the line that has `option` chosen."""
    lines = message[message.find("[[files]]\n") :].splitlines() if "[[files]]\n" in message else []
    chosen = next((line for line in lines if option and option in line), None)
    text = "\n".join(line.removeprefix("# ") if line == chosen else line for line in lines)
    return tomllib.loads(text).get("files", [])
