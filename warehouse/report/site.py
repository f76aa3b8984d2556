"""Bringing report/ up to date with the published file."""

from collections.abc import Callable, Container, Mapping
from contextlib import closing
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import duckdb
from filelock import FileLock

from warehouse import shipped
from warehouse.errors import StudyError
from warehouse.report import files, pages, queries, rows
from warehouse.report.sheet import basis
from warehouse.store import published
from warehouse.study.folder import Folder


class Report(NamedTuple):
    first_page: Path
    redrawn: list[str]
    """The ids of the basins whose pages or sheets had changed."""
    problems: list[str]


def update(folder: Folder, tell: Callable[[str], None]) -> Report:
    published.require(folder)
    folder.state.mkdir(exist_ok=True)
    # Opened under the lock, so that an earlier publication is never drawn over a later one.
    with FileLock(folder.state / "report.lock"), closing(published.attach(folder)) as connection:
        connection.execute(
            "SET memory_limit = '1GB'; SET temp_directory = ?", [str(folder.state / "report.tmp")]
        )
        try:
            return _draw(connection, folder, tell)
        except (duckdb.CatalogException, duckdb.BinderException):
            raise StudyError(
                f"{folder.published} lacks views that the report needs, as a file of an earlier "
                "release does. Run `floodmark refresh` on the study."
            ) from None


def _draw(
    connection: duckdb.DuckDBPyConnection, folder: Folder, tell: Callable[[str], None]
) -> Report:
    problems = []

    def put(name: str, title: str, draw: Callable[[], str], failure: str) -> None:
        try:
            html = draw()
        except Exception as error:  # one page never stops the others
            problems.append(f"{failure}: {error!r}")
            html = pages.failure_page(title, repr(error))
        page = folder.report / name
        if page.exists() and files.stamp_of(page) is None:
            kept = page.replace(folder.new_set_aside() / name)
            tell(f"{folder.name_of(page)} was not Floodmark's, so it is kept as {kept}.")
        files.write(page, html.encode())

    of_study = {name: rows.fetch(connection, sql) for name, sql in queries.OF_STUDY.items()}
    names = files.names(rows.values(of_study["basins"], "basin_id"))
    wanted = rows.held(connection, queries.OF_BASINS | queries.OF_SHEETS, queries.SLOW)
    digests = rows.digests(connection, wanted)
    [refresh] = rows.fetch(connection, queries.LAST_REFRESH)
    bases = basis.of_basins(refresh, list(names))
    sheets = {b: files.sheet_of(names[b]) for b in names if "design_floods" in digests[b]}
    stamps = {names[b]: _stamp(digests[b], queries.OF_BASINS) for b in names}
    stamps |= {sheets[b]: _stamp(digests[b], queries.OF_SHEETS, bases[b]) for b in sheets}
    stale = {name for name in stamps if files.stamp_of(folder.report / name) != stamps[name]}
    due = {b: digests[b] for b in names if {names[b], sheets.get(b)} & stale}

    files.write_scripts(folder.report)
    for page in {*folder.report.glob("*.html")} - {folder.report / name for name in stamps}:
        if page.name != files.INDEX and files.stamp_of(page) is not None:
            page.unlink()
    for basin_id, own in rows.of_basins(connection, wanted, due):
        if (name := names[basin_id]) in stale:
            draw = partial(pages.basin_page, own, stamps[name], name)
            put(name, basin_id, draw, f"Basin {basin_id}: its page of the report failed")
        if (sheet := sheets.get(basin_id, "")) in stale:
            draw = partial(pages.sheet_page, own, bases[basin_id], stamps[sheet], name)
            put(sheet, basin_id, draw, f"Basin {basin_id}: its calculation sheet failed")
    study, failure = folder.root.name, "The report's first page failed"
    docs = folder.data_docs / files.INDEX
    link = docs.relative_to(folder.report).as_posix() if docs.is_file() else None
    put(files.INDEX, study, partial(pages.first_page, study, of_study, names, link), failure)
    return Report(folder.report / files.INDEX, list(due), problems)


def _stamp(digests: Mapping[str, int], read: Container[str], *more: object) -> str:
    own = {name: digest for name, digest in digests.items() if name in read}
    return sha256(repr((shipped.release_digest(), own, more)).encode()).hexdigest()[:32]
