"""One file, or one member of an archive, ready to be read."""

import glob
import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePosixPath

from warehouse.errors import InputError
from warehouse.readers.file_settings import FileSettings
from warehouse.readers.sheets.decoding import decode

# Stands between an archive and its member in messages.
MEMBER_MARK = " > "


@dataclass(frozen=True)
class Source:
    """`name` is the file as messages call it, and `filename` that of the unpacked `data`."""

    name: str
    filename: str
    data: bytes
    settings: FileSettings = field(default_factory=FileSettings)

    @property
    def stem(self) -> str:
        return PurePosixPath(self.filename).stem

    @property
    def is_among_peaks(self) -> bool:
        return self.name.startswith("peaks/")

    @cached_property
    def text(self) -> str:
        """Whatever the encoding, with plain line ends."""
        return decode(self.data, self.name, self.settings.encoding)

    @cached_property
    def head(self) -> str:
        """The first lines, roughly decoded, to recognise a format by. Never fails."""
        wide = self.data[:2] in (b"\xff\xfe", b"\xfe\xff")
        head = self.data[:16384].decode("utf-16" if wide else "utf-8-sig", errors="replace")
        return head.replace("\r\n", "\n").replace("\r", "\n")

    def fault(self, line: int | None, cause: str, remedy: str) -> InputError:
        return InputError(self.name, line, cause, remedy)

    def ambiguity(self, line: int | None, cause: str, *setting_lines: str) -> InputError:
        """A fault that these lines of a [[files]] entry would settle."""
        entry = "\n".join(("[[files]]", f"pattern = {toml_text(self.pattern)}", *setting_lines))
        return self.fault(line, cause, f"Say which in floodmark.toml, for example:\n{entry}")

    def choice(self, line: int | None, cause: str, *options: str) -> InputError:
        """As `ambiguity`, where the file does not show which line is true. Pasted, none applies."""
        lines = ("[[files]]", f"pattern = {toml_text(self.pattern)}", *(f"# {o}" for o in options))
        remedy = "Add this to floodmark.toml, and take the # from the line that is true:"
        return self.fault(line, cause, "\n".join((remedy, *lines)))

    @property
    def pattern(self) -> str:
        return glob.escape(self.name.partition(MEMBER_MARK)[0])


def toml_text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
