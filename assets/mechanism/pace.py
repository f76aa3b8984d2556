"""The two speeds: which days a step is given, and so whether a new day can touch it."""

from dataclasses import dataclass

from .inputs import Query

# A gap's length can change the flags of so many days before the year's start, and no more.
SEAM_DAYS = 40
# Enough for any warm-up after a gap to be seen whole.
LOOK_BACK_DAYS = 420


@dataclass(frozen=True)
class Pace:
    """`unless` names a table whose basins are given the running year all the same."""

    is_yearly: bool
    unless: str | None = None
    is_extended: bool = False

    def of(self, query: Query) -> Query:
        if not self.is_yearly:
            return query
        exempt = f" OR basin_id IN (SELECT basin_id FROM store.{self.unless})"
        return query.where(f"own.{query.day} < year_start{exempt if self.unless else ''}")


YEARLY = Pace(is_yearly=True)
"""It is given only the rows of years that have ended."""
DAILY = Pace(is_yearly=False)
"""It is given all that it asks for."""
EXTENDED = Pace(is_yearly=False, is_extended=True)
"""A daily series. While the ended years stay as they are, only its end is made again, from
`window`. Its function must give the same days from that as from the whole record."""


def window(query: Query) -> Query:
    return query.this_year(SEAM_DAYS + LOOK_BACK_DAYS)
