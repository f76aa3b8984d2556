"""A user's mistakes, worded so that they can be put right."""

from collections.abc import Iterable
from difflib import get_close_matches


class StudyError(ValueError):
    """A fault of the whole study: nothing is published."""


class InputError(ValueError):
    """A fault in one file or row: it is set aside and the rest goes on."""

    def __init__(self, file: str, line: int | None, cause: str, remedy: str) -> None:
        super().__init__(file, line, cause, remedy)
        self.file, self.line, self.cause, self.remedy = file, line, cause, remedy

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return f"{place}: {self.cause}. {self.remedy}"


def out_of_memory(file: str) -> InputError:
    remedy = "Close other programs and try again, or split it into smaller files."
    return InputError(file, None, "there was not enough memory to read it", remedy)


def suggestion(name: str, known: Iterable[str]) -> str:
    """' Did you mean ...?' if a known name is close, else nothing."""
    known = sorted(known)
    same = [other for other in known if other.lstrip("0").lower() == name.lstrip("0").lower()]
    near = same or get_close_matches(name, known, n=1)
    return f" Did you mean '{near[0]}'?" if near else ""
