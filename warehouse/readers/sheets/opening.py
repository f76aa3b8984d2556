"""From a file of any tabular kind to its sheets."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from warehouse.errors import InputError, out_of_memory
from warehouse.readers.file_settings import FileSettings
from warehouse.readers.sheets import workbooks
from warehouse.readers.sheets.archives import members_of, source_at
from warehouse.readers.sheets.delimited import read_delimited
from warehouse.readers.sheets.sheet import Score, Sheet
from warehouse.readers.sheets.source import Source


def sources_of(path: Path, name: str, settings: FileSettings) -> list[Source]:
    return opened(source_at(path, name, settings))


def opened(whole: Source) -> list[Source]:
    """The file or its members, each within the limits."""
    sources = members_of(whole)
    for source in sources:
        with guarded(source):
            workbooks.enforce_workbook_limits(source)
    return sources


def sheets_of(source: Source, score: Score) -> list[Sheet]:
    if source.data.startswith(workbooks.WORKBOOK_MARKS):
        return workbooks.read_workbook(source, score)
    if source.data.startswith(workbooks.PARQUET_MARK):
        return [workbooks.read_parquet(source)]
    return [read_delimited(source, score)]


@contextmanager
def guarded(source: Source) -> Iterator[None]:
    """Whatever a damaged file makes a library raise, a Rust panic too, becomes a refusal."""
    try:
        yield
    except MemoryError:
        raise out_of_memory(source.name) from None
    except BaseException as error:
        is_panic = type(error).__name__ == "PanicException"
        if isinstance(error, InputError) or not (isinstance(error, Exception) or is_panic):
            raise
        cause = (
            f"it is damaged or not laid out as expected ({type(error).__name__}: {error!s:.120})"
        )
        raise source.fault(None, cause, "Fetch it again, or save it as CSV.") from error
