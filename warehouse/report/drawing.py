"""Drawing pages from their rows. It may run on a worker, so it opens no file of the study."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeVar

from warehouse.report import pages
from warehouse.report.rows import Packed, unpacked
from warehouse.report.sheet.basis import Basis

T = TypeVar("T")


class Workers(Protocol):
    def expect(self, pieces: int) -> int:
        """Returns how many calls can run at once."""

    def submit(self, work: Callable[..., T], *arguments: Any) -> Callable[[], T]:
        """The function returned waits for the result."""


class InTurn:
    """No workers: each call is made when its result is wanted."""

    def expect(self, pieces: int) -> int:
        return 1

    def submit(self, work: Callable[..., T], *arguments: Any) -> Callable[[], T]:
        return partial(work, *arguments)


class Order(NamedTuple):
    """What is due of one basin. The stamp of a page or sheet that is not due is None."""

    basin_id: str
    page: str
    page_stamp: str | None
    sheet: str
    sheet_stamp: str | None
    basis: Basis


class Drawn(NamedTuple):
    name: str
    html: bytes
    problem: str | None


def of_basins(orders: Sequence[tuple[Order, Packed]]) -> list[Drawn]:
    return [drawn for order, packed in orders for drawn in _of_basin(order, packed)]


def attempt(name: str, title: str, draw: Callable[[], str], failure: str) -> Drawn:
    """One page never stops the others."""
    try:
        return Drawn(name, draw().encode(), None)
    except Exception as error:
        return Drawn(name, pages.failure_page(title, repr(error)).encode(), f"{failure}: {error!r}")


def _of_basin(order: Order, packed: Packed) -> Iterator[Drawn]:
    rows, basin = unpacked(packed), order.basin_id
    if order.page_stamp:
        draw = partial(pages.basin_page, rows, order.page_stamp, order.page)
        yield attempt(order.page, basin, draw, f"Basin {basin}: its page of the report failed")
    if order.sheet_stamp:
        draw = partial(pages.sheet_page, rows, order.basis, order.sheet_stamp, order.page)
        yield attempt(order.sheet, basin, draw, f"Basin {basin}: its calculation sheet failed")
